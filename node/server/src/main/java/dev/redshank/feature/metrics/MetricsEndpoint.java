package dev.redshank.feature.metrics;

import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.net.HttpURLConnection.HTTP_UNAVAILABLE;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.engine.Feature;
import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.log.StackTraces;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves /metrics, /livez and /readyz on {@code metrics-port}. */
public final class MetricsEndpoint implements Feature {
    private static final long SCRAPE_TIMEOUT_SECONDS = 5;

    /** A request stays in memory until the data thread answers, even after its timeout, so beyond these it is refused at once. */
    private static final int MAX_WAITING_SCRAPES = 64;

    private final Supplier<NodeMetrics> newScrape;
    private final HttpServers http;
    private final MetricsSettings settings;
    private final ServerSettings serverSettings;
    private final Log log;
    private final Loop loop;
    private final HealthProbes health;
    private Network.@Nullable Listener listener;

    /**
     * Requests that arrive while a scrape is pending share its result, so a busy data thread has at most one queued.
     */
    private @Nullable CompletableFuture<String> pendingScrape;

    public MetricsEndpoint(
            HealthProbes health,
            Supplier<NodeMetrics> newScrape,
            HttpServers http,
            MetricsSettings settings,
            ServerSettings serverSettings,
            Log log,
            Loop loop) {
        this.newScrape = newScrape;
        this.http = http;
        this.settings = settings;
        this.serverSettings = serverSettings;
        this.log = log;
        this.loop = loop;
        this.health = health;
    }

    @Override
    public void start() {
        listen(StartupException::new);
        serverSettings.bind.onChange(() -> listen(InvalidValueException::new));
    }

    @Override
    public void loaded() {
        health.update();
    }

    @Override
    public void tick() {
        health.update();
    }

    @Override
    public void close() {
        if (listener != null) {
            listener.close();
        }
    }

    private void listen(Function<String, RuntimeException> failure) {
        close();
        try {
            listener = http.listen(serverSettings.bind.get(), settings.port.get(), this::page);
        } catch (IOException e) {
            throw failure.apply(Disk.describe(e));
        }
    }

    private CompletableFuture<String> scrape() {
        if (pendingScrape == null || pendingScrape.isDone()) {
            pendingScrape = CompletableFuture.supplyAsync(
                    () -> {
                        health.update();
                        return newScrape.get().render(health.whyNotReady().isEmpty());
                    },
                    loop::post);
        }
        return pendingScrape;
    }

    private CompletableFuture<Response> page(String path) {
        return switch (path) {
            case "/metrics" -> metrics();
            case "/livez" -> completedFuture(verdict(health.whyNotLive()));
            case "/readyz" -> completedFuture(verdict(health.whyNotReady()));
            default -> completedFuture(Response.text(HTTP_NOT_FOUND, "the pages are /metrics, /livez and /readyz"));
        };
    }

    private static Response verdict(Optional<String> problem) {
        return Response.text(problem.isEmpty() ? HTTP_OK : HTTP_UNAVAILABLE, problem.orElse("ok"));
    }

    private CompletableFuture<Response> metrics() {
        Response busy = verdict(Optional.of("the data thread is busy with one command or script"));
        CompletableFuture<String> scrape = scrape();
        if (scrape.getNumberOfDependents() >= MAX_WAITING_SCRAPES) {
            return completedFuture(busy);
        }
        return scrape.thenApply(text -> new Response(HTTP_OK, Exposition.CONTENT_TYPE, text))
                .exceptionally(failure -> {
                    loop.post(() -> log.warning("Internal error in a scrape: " + StackTraces.describe(failure)));
                    return verdict(Optional.of("internal error; see the node's log"));
                })
                .completeOnTimeout(busy, SCRAPE_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }
}
