package dev.redshank.e2e.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClusterClient;

/**
 * A Jedis cluster client with default retries, run as a pod. The tests steer it over HTTP through the API server:
 * {@code /write} starts writing without pause, {@code /verify} stops and reads everything back, and
 * {@code /setting/NAME} lists a directive's value on every node.
 */
public final class LoadClient {
    static final int HTTP_PORT = 8080;
    private static final int REDIS_PORT = 6379;

    /** Generous, because the whole Kubernetes may share two cores. */
    private static final int TIMEOUT_MS = 5_000;

    private final HostAndPort service;
    private final JedisClientConfig config;
    private final Ledger ledger;

    /** The one thread that touches the ledger. */
    private final ExecutorService worker = Executors.newSingleThreadExecutor();

    private volatile boolean writing;

    private LoadClient(String host, String password) {
        service = new HostAndPort(host, REDIS_PORT);
        config = DefaultJedisClientConfig.builder()
                .password(password)
                .socketTimeoutMillis(TIMEOUT_MS)
                .build();
        ledger = new Ledger(RedisClusterClient.builder()
                .nodes(Set.of(service))
                .clientConfig(config)
                .build());
    }

    public static void main(String[] args) throws IOException {
        LoadClient load = new LoadClient(Environment.require("SERVICE"), Environment.require("PASSWORD"));
        HttpServer server = HttpServer.create(new InetSocketAddress(HTTP_PORT), 0);
        server.createContext("/", load::serve);
        server.start();
    }

    private void serve(HttpExchange exchange) throws IOException {
        String answer;
        try {
            answer = answer(exchange.getRequestURI().getPath());
        } catch (RuntimeException e) {
            answer = "failure=" + e;
        }
        try (exchange) {
            exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, 0);
            exchange.getResponseBody().write(answer.getBytes(UTF_8));
        }
    }

    private String answer(String path) {
        return switch (path) {
            case "/write" -> startWriting();
            case "/verify" -> verify();
            default -> "values=" + setting(path.substring("/setting/".length()));
        };
    }

    private String startWriting() {
        writing = true;
        worker.execute(() -> {
            while (writing) {
                ledger.write();
            }
        });
        return "writing=true";
    }

    private String verify() {
        writing = false;
        return CompletableFuture.supplyAsync(
                        () -> {
                            ledger.readBack();
                            return ledger.report();
                        },
                        worker)
                .join();
    }

    private String setting(String directive) {
        try (Jedis seed = new Jedis(service, config)) {
            return seed.clusterNodes()
                    .lines()
                    .map(line -> {
                        String address = line.substring(line.indexOf(' ') + 1, line.indexOf('@'));
                        try (Jedis node = new Jedis(HostAndPort.from(address), config)) {
                            return node.configGet(directive).getOrDefault(directive, "");
                        }
                    })
                    .collect(Collectors.joining(","));
        }
    }
}
