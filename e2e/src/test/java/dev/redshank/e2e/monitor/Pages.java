package dev.redshank.e2e.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A node with a metrics port. */
record Pages(Server node, int port) {
    record Page(int status, String body) {}

    static Pages launch(Servers servers, String... arguments) {
        int port = Servers.freePort();
        String[] all = Stream.concat(Stream.of("--metrics-port", String.valueOf(port)), Stream.of(arguments))
                .toArray(String[]::new);
        return new Pages(servers.create(Product.REDSHANK, all).launch(), port);
    }

    Pages started() {
        node.awaitReady();
        return this;
    }

    Page get(String path) {
        try {
            HttpURLConnection connection = (HttpURLConnection) URI.create("http://" + Server.HOST + ":" + port + path)
                    .toURL()
                    .openConnection(Proxy.NO_PROXY);
            int status = connection.getResponseCode();
            try (InputStream body = status == 200 ? connection.getInputStream() : connection.getErrorStream()) {
                return new Page(status, new String(body.readAllBytes(), UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** By name and labels. */
    Map<String, Double> samples() {
        return get("/metrics")
                .body()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.toMap(
                        line -> line.substring(0, line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ')))));
    }
}
