package dev.redshank.server.tls;

import dev.redshank.common.tls.TlsException;
import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.platform.Loop;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Keeps the credentials in step with the directives and their files. While TLS is off it loads nothing. */
public final class TlsManager {
    private static final long CHECK_INTERVAL_MS = 1000;

    private final Config config;
    private final ServerSettings settings;
    private final Loop loop;
    private final Log log;
    private @Nullable Credentials credentials;
    private String reloadFailure = "";

    public TlsManager(Config config, ServerSettings settings, Loop loop, Log log) {
        this.config = config;
        this.settings = settings;
        this.loop = loop;
        this.log = log;
    }

    /** Call before anything listens or dials, and before others ask to hear of changed TLS directives. */
    public void start() {
        try {
            apply();
        } catch (TlsException e) {
            throw new StartupException("cannot set up TLS: " + e.reason());
        }
        config.settings().forEach((name, setting) -> {
            if (name.startsWith("tls-")) {
                setting.onChange(this::reconfigure);
            }
        });
    }

    public SSLEngine dial() {
        return Objects.requireNonNull(credentials).dial();
    }

    public SSLEngine accept(boolean onBus) {
        return Objects.requireNonNull(credentials).accept(onBus);
    }

    public void describe(BiConsumer<String, Object> field, long unixSeconds) {
        if (credentials != null && settings.tls.isOn()) {
            field.accept("tls_port", settings.tls.port.get());
            credentials.describe(field, unixSeconds);
            field.accept("tls_last_reload_status", reloadFailure.isEmpty() ? "ok" : "err");
        }
    }

    private void reconfigure() {
        try {
            apply();
        } catch (TlsException e) {
            log.warning("Cannot change the TLS configuration: " + e.reason());
            throw new InvalidValueException("Unable to update TLS configuration: " + e.reason());
        }
    }

    private void apply() throws TlsException {
        if (settings.tls.isOn()) {
            Credentials before = credentials;
            use(refreshed(before, TlsOptions.of(settings)));
            if (before == null) {
                loop.after(CHECK_INTERVAL_MS, this::checkFiles);
            }
        }
    }

    private static Credentials refreshed(@Nullable Credentials old, TlsOptions options) throws TlsException {
        try {
            return old != null && old.isUpToDate(options) ? old : new Credentials(options);
        } catch (RuntimeException e) {
            // The JDK throws unchecked exceptions too, and a damaged file must not stop the node.
            throw new TlsException(
                    "a certificate or key is damaged: " + e.getClass().getSimpleName());
        }
    }

    private void use(Credentials fresh) {
        if (!fresh.equals(credentials)) {
            log.notice("TLS uses " + fresh);
        }
        credentials = fresh;
        reloadFailure = "";
    }

    private void checkFiles() {
        Credentials before = Objects.requireNonNull(credentials);
        if (!settings.tls.isOn()) {
            loop.after(CHECK_INTERVAL_MS, this::checkFiles);
            return;
        }
        AtomicReference<Runnable> outcome = new AtomicReference<>();
        loop.offload("tls", () -> outcome.set(reload(before)), _ -> {
            // A CONFIG SET may have replaced the credentials while the files were being read.
            if (before.equals(credentials)) {
                Objects.requireNonNull(outcome.get()).run();
            }
            loop.after(CHECK_INTERVAL_MS, this::checkFiles);
        });
    }

    /** Runs on another thread, and returns what the data thread has to do. */
    private Runnable reload(Credentials old) {
        try {
            Credentials fresh = refreshed(old, old.options());
            return () -> use(fresh);
        } catch (TlsException e) {
            return () -> {
                if (!e.reason().equals(reloadFailure)) {
                    log.warning("Keeping the TLS certificates that are in use: " + e.reason());
                }
                reloadFailure = e.reason();
            };
        }
    }
}
