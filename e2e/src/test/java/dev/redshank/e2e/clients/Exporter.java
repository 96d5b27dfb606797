package dev.redshank.e2e.clients;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import java.util.stream.Collectors;

/** A running Prometheus exporter that reads one node. */
final class Exporter implements AutoCloseable {
    private final String address = Server.HOST + ":" + Servers.freePort();
    private final Process process;

    Exporter(Server node) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Peers.locate("exporter"),
                        "-redis.addr=redis://" + node.address(),
                        "-web.listen-address=" + address,
                        "-connection-timeout=" + SharedCluster.LIMIT.toSeconds() + "s")
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("REDIS_PASSWORD", SharedCluster.PASSWORD);
        process = builder.start();
    }

    /** The samples by name, labels included. */
    Map<String, Double> scrape() {
        URI uri = URI.create("http://" + address + "/metrics");
        try (InputStream page = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
            return new String(page.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("redis_"))
                    .collect(Collectors.toMap(
                            line -> line.substring(0, line.lastIndexOf(' ')),
                            line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
