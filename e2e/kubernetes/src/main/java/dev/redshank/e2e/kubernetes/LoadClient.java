package dev.redshank.e2e.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.BuilderFactory;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.exceptions.JedisException;

/**
 * A Jedis cluster client with default retries, run as a pod; for a NAME-primary Service, a plain one.
 * The tests steer it over HTTP through the API server. The
 * path is a request's words, joined by NUL and in Base64:
 *
 * <ul>
 *   <li>{@code write} starts writing without pause, and {@code verify} stops and reads everything back;
 *   <li>{@code login PASSWORD} goes on with new connections;
 *   <li>{@code nodes} lists the addresses that it has been sent to;
 *   <li>{@code fill COUNT BYTES} writes big values, and says how many were refused;
 *   <li>{@code send HOST USER PASSWORD COMMAND...} gives one node's reply, or its error after a minus.
 * </ul>
 */
public final class LoadClient {
    static final int HTTP_PORT = 8080;
    private static final int REDIS_PORT = 6379;

    /** Generous, because the whole Kubernetes may share two cores. */
    private static final int TIMEOUT_MS = 5_000;

    private final HostAndPort service;
    private final @Nullable SslOptions tls;
    private final Ledger ledger;

    /** The one thread that touches the ledger. */
    private final ExecutorService worker = Executors.newSingleThreadExecutor();

    private volatile UnifiedJedis client;
    private volatile boolean writing;

    private LoadClient(HostAndPort service, String password, @Nullable SslOptions tls) {
        this.service = service;
        this.tls = tls;
        client = connect(service, config("default", password, tls));
        ledger = new Ledger(Environment.require("PREFIX"));
    }

    public static void main(String[] args) throws IOException, GeneralSecurityException {
        String authorities = Environment.require("AUTHORITIES");
        LoadClient load = new LoadClient(
                HostAndPort.from(Environment.require("SERVICE")),
                Environment.require("PASSWORD"),
                authorities.isEmpty() ? null : Trust.in(authorities));
        HttpServer server = HttpServer.create(new InetSocketAddress(HTTP_PORT), 0);
        server.createContext("/", load::serve);
        server.start();
    }

    private static JedisClientConfig config(String user, String password, @Nullable SslOptions tls) {
        return DefaultJedisClientConfig.builder()
                .user(user)
                .password(password)
                .sslOptions(tls)
                .socketTimeoutMillis(TIMEOUT_MS)
                .build();
    }

    private static UnifiedJedis connect(HostAndPort service, JedisClientConfig config) {
        if (service.getHost().endsWith("-primary")) {
            return RedisClient.builder()
                    .hostAndPort(service)
                    .clientConfig(config)
                    .build();
        }
        return RedisClusterClient.builder()
                .nodes(Set.of(service))
                .clientConfig(config)
                .build();
    }

    private void serve(HttpExchange exchange) throws IOException {
        String answer;
        try {
            String request = new String(
                    Base64.getUrlDecoder()
                            .decode(exchange.getRequestURI().getPath().substring(1)),
                    UTF_8);
            answer = answer(List.of(request.split("\0", -1)));
        } catch (RuntimeException e) {
            answer = "failure: " + e;
        }
        try (exchange) {
            exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, 0);
            exchange.getResponseBody().write(answer.getBytes(UTF_8));
        }
    }

    private String answer(List<String> words) {
        return switch (words.getFirst()) {
            case "write" -> startWriting();
            case "verify" -> verify();
            case "login" -> login(words.get(1));
            case "nodes" ->
                String.join(" ", ((RedisClusterClient) client).getClusterNodes().keySet());
            case "fill" -> fill(Integer.parseInt(words.get(1)), Integer.parseInt(words.get(2)));
            case "send" -> send(words.get(1), config(words.get(2), words.get(3), tls), words.subList(4, words.size()));
            default -> throw new IllegalArgumentException(words.getFirst());
        };
    }

    private String startWriting() {
        writing = true;
        worker.execute(() -> {
            while (writing) {
                ledger.write(client);
            }
        });
        return "OK";
    }

    private String verify() {
        writing = false;
        return CompletableFuture.supplyAsync(() -> ledger.verify(client), worker)
                .join();
    }

    /** The old client stays open, since a write may be under way on it. */
    private String login(String password) {
        client = connect(service, config("default", password, tls));
        return "OK";
    }

    private String fill(int count, int bytes) {
        byte[] value = new byte[bytes];
        new Random(0).nextBytes(value);
        int refused = 0;
        for (int i = 0; i < count; i++) {
            try {
                client.set(("filler:" + i).getBytes(UTF_8), value);
            } catch (JedisException e) {
                if (!String.valueOf(e.getMessage()).startsWith("OOM")) {
                    throw e;
                }
                refused++;
            }
        }
        return Integer.toString(refused);
    }

    private static String send(String host, JedisClientConfig config, List<String> command) {
        try (Jedis node = new Jedis(new HostAndPort(host, REDIS_PORT), config)) {
            Object reply = node.sendCommand(
                    () -> command.getFirst().getBytes(UTF_8),
                    command.stream().skip(1).toArray(String[]::new));
            return String.valueOf(BuilderFactory.ENCODED_OBJECT.build(reply));
        } catch (JedisException e) {
            return "-" + e.getMessage();
        }
    }
}
