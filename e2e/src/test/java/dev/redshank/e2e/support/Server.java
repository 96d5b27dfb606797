package dev.redshank.e2e.support;

import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.SocketFactory;

/** One server process on loopback, with a directory of its own. {@link Servers} makes and ends them. */
public final class Server {
    public static final String HOST = "127.0.0.1";

    private static final Duration EXIT_LIMIT = Duration.ofSeconds(60);
    private static final String READY = "Ready to accept connections";

    /** Tests start many nodes and need no peak speed. Each runs on the checking allocator. */
    private static final String TEST_JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -Dredshank.checkMemory=true";

    private final Path directory;
    private final int port;
    private final List<Wire> connections = new ArrayList<>();
    private Product product;
    private List<String> arguments;
    private List<String> launcher = List.of();
    private String javaOptions = TEST_JAVA_OPTIONS;
    private SocketFactory sockets = SocketFactory.getDefault();
    private String host = HOST;
    private Process process;
    private int logStart;
    private boolean expectedToRun;

    Server(Product product, Path directory, int port, List<String> arguments) {
        this.product = product;
        this.directory = directory;
        this.port = port;
        this.arguments = arguments;
    }

    public Product product() {
        return product;
    }

    public int port() {
        return port;
    }

    public String host() {
        return host;
    }

    public String address() {
        return host + ":" + port;
    }

    public Path directory() {
        return directory;
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process != null && process.isAlive();
    }

    /** For the next start. They follow the defaults for port, bind, dir and {@code save ""}, after any config file. */
    public Server withArguments(String... newArguments) {
        arguments = List.of(newArguments);
        return this;
    }

    /** From its next start another program runs on the same port and files, as in an upgrade. */
    public Server withProduct(Product newProduct) {
        product = newProduct;
        return this;
    }

    /** Replaces the options for the node's JVM. None gives the real allocator and compiler. */
    public Server withJavaOptions(String options) {
        javaOptions = options;
        return this;
    }

    /** Binds it to another loopback address from its next start. */
    public Server withHost(String newHost) {
        host = newHost;
        return this;
    }

    /** For a server whose {@link #port} speaks TLS. */
    public Server withSockets(SocketFactory factory) {
        sockets = factory;
        return this;
    }

    /** Starts it through another program, such as prlimit, which must exec it. */
    public Server withLauncher(String... command) {
        launcher = List.of(command);
        return this;
    }

    /** Starts it, or starts it again, and waits until it has loaded its data. */
    public Server start() {
        return launch().awaitReady();
    }

    public Server awaitReady() {
        awaitLog(READY);
        return this;
    }

    public Server launch() {
        boolean hasFile = !arguments.isEmpty() && !arguments.getFirst().startsWith("--");
        List<String> command = new ArrayList<>(launcher);
        command.add(product.executable().toString());
        command.addAll(arguments.subList(0, hasFile ? 1 : 0));
        command.addAll(
                List.of("--port", String.valueOf(port), "--bind", host, "--dir", directory.toString(), "--save", ""));
        command.addAll(arguments.subList(hasFile ? 1 : 0, arguments.size()));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile().toFile()));
        builder.environment().put("REDSHANK_JAVA_OPTS", javaOptions);
        logStart = wholeLog().length();
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        expectedToRun = true;
        return this;
    }

    /** A new connection, which is closed with the server. */
    public synchronized Wire connect() {
        Wire wire = new Wire(sockets, host, port);
        connections.add(wire);
        return wire;
    }

    /** One command on a connection of its own. */
    public Reply call(Object... command) {
        try (Wire wire = new Wire(sockets, host, port)) {
            return wire.call(command);
        }
    }

    public String info(String field) {
        return Wire.fields(call("INFO", "everything")).get(field);
    }

    /** What it has logged since it was last started. Our node's log trails its replies: see {@link #awaitLog}. */
    public String log() {
        return wholeLog().substring(logStart);
    }

    /** Waits until the log holds all of these, and returns it. It fails at once if the process ends without them. */
    public String awaitLog(String... parts) {
        eventually(() -> {
            if (process.isAlive()) {
                assertThat(log()).as("the log of %s", this).contains(parts);
            }
        });
        String log = log();
        assertThat(log)
                .as(() -> "the log of " + this + ", which ended with status " + process.exitValue())
                .contains(parts);
        return log;
    }

    /** SIGKILL. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    /** SIGTERM. Returns the exit status. */
    public int terminate() {
        process.destroy();
        return awaitExit();
    }

    public void signal(String name) {
        assertThat(Tool.run("sh", "-c", "kill -" + name + " " + pid()).status()).isZero();
    }

    /** Returns the exit status. */
    public int awaitExit() {
        expectedToRun = false;
        try {
            assertThat(process.waitFor(EXIT_LIMIT))
                    .as("%s has exited; its log:%n%s", this, log())
                    .isTrue();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
        return process.exitValue();
    }

    @Override
    public String toString() {
        return product + " at " + address();
    }

    /** Our node must still be running, and must stop cleanly with no memory leaked. */
    void stopAndCheck() {
        try {
            if (product == Product.REDSHANK && expectedToRun) {
                assertThat(process.isAlive())
                        .as("%s is still running; its log:%n%s", this, log())
                        .isTrue();
                askToStop();
                assertThat(awaitExit())
                        .as("the exit status of %s; its log:%n%s", this, log())
                        .isZero();
                assertThat(log()).doesNotContain("Internal error");
            }
        } finally {
            if (isAlive()) {
                kill();
            }
            connections.forEach(Wire::close);
        }
    }

    private void askToStop() {
        try (Wire wire = new Wire(sockets, host, port)) {
            if (!wire.send("SHUTDOWN", "NOSAVE", "NOW")
                    .finishSending()
                    .readUntilClosed()
                    .isEmpty()) {
                process.destroy();
            }
        } catch (UncheckedIOException e) {
            process.destroy();
        }
    }

    /** The file that holds the log of all its starts. */
    public Path logFile() {
        return directory.resolveSibling(directory.getFileName() + ".log");
    }

    private String wholeLog() {
        try {
            return Files.exists(logFile()) ? Files.readString(logFile(), ISO_8859_1) : "";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
