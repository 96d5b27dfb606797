package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** A running contender: one process on one core, with default settings but no saving of its own. */
final class Server implements Closeable {
    static final String HOST = "127.0.0.1";

    private static final int BUS_PORT_OFFSET = 10_000;
    private static final int FILL_BATCH_KEYS = 1000;
    private static final Duration INFO_POLL = Duration.ofMillis(10);
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    /** Ports are taken in turn, because one that a starting server has not bound yet still looks free. */
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(2000));

    final Contender contender;
    final int port = freePort();
    private final Path directory = Files.createTempDirectory("redshank-bench");
    private final ProcessBuilder builder;
    private Process process;
    private long launchedNanos;

    Server(Contender contender, String core, String... arguments) throws IOException {
        this.contender = contender;
        builder = new ProcessBuilder("taskset", "--cpu-list", core)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("log").toFile());
        builder.command().addAll(contender.command());
        builder.command().addAll(List.of("--bind", HOST, "--port", String.valueOf(port)));
        builder.command().addAll(List.of("--save", ""));
        builder.command().addAll(List.of(arguments));
        launchedNanos = System.nanoTime();
        process = builder.start();
    }

    /** Kills it and starts it again on the same files. */
    void relaunch() throws IOException {
        kill();
        launchedNanos = System.nanoTime();
        process = builder.start();
    }

    /** Returns the time since the launch. */
    Duration awaitFirstPong() throws IOException, InterruptedException {
        await("answer PING", this::pongs, Duration.ofMillis(1));
        return Duration.ofNanos(System.nanoTime() - launchedNanos);
    }

    void takeAllSlots() throws IOException, InterruptedException {
        try (Jedis client = connect()) {
            client.clusterAddSlotsRange(0, 16383);
            await("serve its slots", () -> client.clusterInfo().contains("cluster_state:ok"), Duration.ofMillis(100));
        }
    }

    /** Makes a new cluster node the only one, with these strings. */
    void serve(KeyRange keys) throws IOException, InterruptedException {
        awaitFirstPong();
        takeAllSlots();
        fill(keys);
    }

    void fill(KeyRange keys) {
        callForEach(keys, "SET", List.of(Load.VALUE));
        expectKeys(keys.count());
    }

    void callForEach(KeyRange keys, String command, List<String> arguments) {
        callForEach(keys, _ -> true, command, arguments);
    }

    void callForEach(KeyRange keys, IntPredicate chosen, String command, List<String> arguments) {
        write(new BatchWriter(keys, FILL_BATCH_KEYS, command, arguments), chosen);
    }

    /** See {@link BatchWriter#write}. */
    Duration write(BatchWriter writer, IntPredicate chosen) {
        try (Socket socket = openSocket()) {
            return writer.write(socket, chosen);
        } catch (IOException e) {
            throw new BenchException("cannot write to " + contender.name() + ": " + e.getMessage());
        }
    }

    long size() {
        try (Jedis client = connect()) {
            return client.dbSize();
        }
    }

    void expectKeys(int keys) {
        if (size() != keys) {
            throw new BenchException(contender.name() + " holds " + size() + " of " + keys + " keys");
        }
    }

    void configure(String directive, String value) {
        try (Jedis client = connect()) {
            client.configSet(directive, value);
        }
    }

    String info(String field) {
        try (Jedis client = connect()) {
            return Machine.field(client.info(), field).orElseThrow();
        }
    }

    /** Until INFO holds all of these lines. */
    void awaitInfo(String... lines) throws IOException, InterruptedException {
        try (Jedis client = connect()) {
            await("report " + List.of(lines), () -> Stream.of(lines).allMatch(client.info()::contains), INFO_POLL);
        }
    }

    void signal(String name) throws IOException, InterruptedException {
        Machine.run(List.of("sh", "-c", "kill -" + name + " " + process.pid()));
    }

    /** Its name and version, and its allocator, which decides much of its memory use. */
    String describe() {
        try (Jedis client = connect()) {
            String info = client.info();
            String version = Stream.of("redshank_version", "valkey_version", "redis_version")
                    .flatMap(name -> Machine.field(info, name).stream())
                    .findFirst()
                    .orElse("of unknown version");
            String allocator = Machine.field(info, "mem_allocator").orElse("unknown allocator");
            return "%s %s (%s)".formatted(contender.name(), version, allocator);
        }
    }

    long residentBytes() throws IOException {
        return Machine.residentBytes(process.pid());
    }

    /** Of it and its children, counting each page that they share once. */
    long proportionalBytes() {
        return Stream.concat(Stream.of(process.toHandle()), process.children())
                .mapToLong(each -> Machine.proportionalBytes(each.pid()))
                .sum();
    }

    /** Its resident bytes, and the pages that a forked child no longer shares. Reading these does not hold the server up. */
    long ownBytes() {
        return Machine.statusBytes(process.pid(), "status", "VmRSS")
                + process.children()
                        .mapToLong(child -> Machine.statusBytes(child.pid(), "smaps_rollup", "Private_Dirty"))
                        .sum();
    }

    /** User and kernel time of all its threads, so a JVM pays for its compiler and collector. */
    Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow(() -> new BenchException(contender.name() + " died"));
    }

    InetSocketAddress address() {
        return new InetSocketAddress(InetAddress.ofLiteral(HOST), port);
    }

    Jedis connect() {
        return new Jedis(HOST, port, (int) PATIENCE.toMillis());
    }

    @Override
    public void close() throws IOException {
        kill();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.toList().reversed()) {
                Files.delete(file);
            }
        }
    }

    private void kill() throws IOException {
        try {
            if (!process.destroyForcibly().waitFor(PATIENCE)) {
                throw new BenchException(contender.name() + " did not end when it was killed");
            }
        } catch (InterruptedException e) {
            throw new IOException("interrupted while " + contender.name() + " was ending", e);
        }
    }

    /** On a bare socket, since loading a client library takes longer than Redis takes to start. */
    private boolean pongs() {
        try (Socket socket = openSocket()) {
            socket.getOutputStream().write("PING\r\n".getBytes(US_ASCII));
            return new String(socket.getInputStream().readNBytes(5), US_ASCII).equals("+PONG");
        } catch (IOException notListeningYet) {
            return false;
        }
    }

    Socket openSocket() throws IOException {
        Socket socket = new Socket(InetAddress.ofLiteral(HOST), port);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.setTcpNoDelay(true);
        return socket;
    }

    void await(String what, BooleanSupplier done, Duration interval) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!done.getAsBoolean()) {
            if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                String log = Files.readString(directory.resolve("log"));
                throw new BenchException(contender.name() + " did not " + what + ". Its log:\n" + log);
            }
            Thread.sleep(interval);
        }
    }

    /** Both the port and its bus port stay below the range that Linux gives to outgoing connections. */
    private static int freePort() {
        return IntStream.generate(() -> 20_000 + NEXT_PORT.getAndIncrement() % 2000)
                .limit(100)
                .filter(port -> isFree(port) && isFree(port + BUS_PORT_OFFSET))
                .findFirst()
                .orElseThrow(() -> new BenchException("found no free port"));
    }

    private static boolean isFree(int port) {
        try (ServerSocket _ = new ServerSocket(port, 1, InetAddress.ofLiteral(HOST))) {
            return true;
        } catch (IOException inUse) {
            return false;
        }
    }
}
