package dev.redshank.operator.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/** Serves /metrics, /livez and /readyz. */
public final class HttpEndpoints {
    private static final Map<String, String> LIMITS = Map.of(
            "jdk.httpserver.maxConnections", "256",
            "sun.net.httpserver.maxReqHeaderSize", "8192",
            "sun.net.httpserver.maxReqTime", "10",
            "sun.net.httpserver.maxRspTime", "30");
    private static final String TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private record Page(int status, String body) {
        static Page verdict(Optional<String> problem) {
            return new Page(problem.isEmpty() ? 200 : 503, problem.orElse("ok") + "\n");
        }
    }

    private HttpEndpoints() {}

    public static HttpServer serve(InetSocketAddress address, OperatorHealth health, OperatorMetrics metrics)
            throws IOException {
        LIMITS.forEach(System.getProperties()::putIfAbsent);
        HttpServer server = HttpServer.create(address, 0);
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.createContext("/", exchange -> send(exchange, page(exchange, health, metrics)));
        server.start();
        return server;
    }

    private static Page page(HttpExchange exchange, OperatorHealth health, OperatorMetrics metrics) {
        if (!exchange.getRequestMethod().equals("GET")) {
            return new Page(405, "only GET is served\n");
        }
        return switch (exchange.getRequestURI().getPath()) {
            case "/metrics" -> scrape(metrics);
            case "/livez" -> Page.verdict(health.whyNotLive());
            case "/readyz" -> Page.verdict(health.whyNotReady());
            default -> new Page(404, "the pages are /metrics, /livez and /readyz\n");
        };
    }

    /** Turns an exception into a 500, because the HTTP server would close the connection without a response. */
    private static Page scrape(OperatorMetrics metrics) {
        try {
            return new Page(200, metrics.scrape());
        } catch (IOException | RuntimeException e) {
            LoggerFactory.getLogger(HttpEndpoints.class).error("A scrape failed", e);
            return new Page(500, "internal error; see the operator's log\n");
        }
    }

    private static void send(HttpExchange exchange, Page page) throws IOException {
        try (exchange) {
            byte[] body = page.body().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", TEXT);
            exchange.sendResponseHeaders(page.status(), body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
