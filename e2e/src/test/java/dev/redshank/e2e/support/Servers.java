package dev.redshank.e2e.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Starts servers for tests and ends them: after the test that started one, or after the class for one that was started
 * in {@code @BeforeAll}. Register it in a static field. A test that fails prints the servers' logs.
 */
public final class Servers implements BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    // Below the ephemeral range even with 10000 added for the cluster bus, and clear of each other's bus ports.
    // Each of the four test processes has a quarter.
    private static final int PORTS = 2500;
    private static final int FIRST_PORT = 11_000 + Integer.getInteger("redshank.fork", 0) % 4 * PORTS;
    private static final int BUS_OFFSET = 10_000;
    /** Tests that blank out a node's port in its replies would blank these out too. */
    private static final Set<Integer> SLOT_NUMBERS = Set.of(16_383, 16_384);

    private static final int SHOWN_LOG_CHARS = 4000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new SecureRandom().nextInt(PORTS));

    private final List<Server> servers = new ArrayList<>();
    private int startedForClass;

    public Server redshank(String... arguments) {
        return start(Product.REDSHANK, arguments);
    }

    public Server start(Product product, String... arguments) {
        return create(product, arguments).start();
    }

    /** Starts several at once, which is quicker than one after the other. */
    public List<Server> start(int count, Product product, String... arguments) {
        List<Server> started = Stream.generate(() -> create(product, arguments).launch())
                .limit(count)
                .toList();
        started.forEach(Server::awaitReady);
        return started;
    }

    /** A server that has a port and an empty directory, and is not running yet. */
    public synchronized Server create(Product product, String... arguments) {
        try {
            Server server =
                    new Server(product, Files.createTempDirectory("redshank-test"), freePort(), List.of(arguments));
            servers.add(server);
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static int freePort() {
        while (true) {
            int port = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
            if (!SLOT_NUMBERS.contains(port) && isFree(port) && isFree(port + BUS_OFFSET)) {
                return port;
            }
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        startedForClass = servers.size();
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        if (context.getExecutionException().isPresent()) {
            for (Server server : servers) {
                String log = server.log();
                System.err.println("--- " + server + "\n" + log.substring(Math.max(0, log.length() - SHOWN_LOG_CHARS)));
            }
        }
        stopFrom(startedForClass);
    }

    @Override
    public void afterAll(ExtensionContext context) throws IOException {
        stopFrom(0);
    }

    private void stopFrom(int index) throws IOException {
        if (servers.size() > index) {
            Server server = servers.removeLast();
            try {
                server.stopAndCheck();
            } finally {
                delete(server);
                stopFrom(index);
            }
        }
    }

    private static void delete(Server server) throws IOException {
        Files.deleteIfExists(server.logFile());
        try (Stream<Path> files = Files.walk(server.directory())) {
            for (Path file : files.toList().reversed()) {
                Files.delete(file);
            }
        }
    }

    private static boolean isFree(int port) {
        try (ServerSocket _ = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
