package dev.redshank.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.resp.Resp;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs a throwaway node on loopback through its common paths, so that the JVM can record an ahead-of-time cache of loaded
 * classes and profiles. See {@code lib/make-cache.sh}.
 */
public final class TrainingRun {
    private static final int KEYS = 60_000;
    private static final int PIPELINE = 32;
    private static final int MOVE_ROUNDS = 3;
    private static final int MAX_ATTEMPTS = 12_000;

    private static final String VALUE = "v".repeat(32);
    /** Values that a snapshot writes in slices. */
    private static final String LARGE_VALUES = Stream.of(
                    "RPUSH {large}list %s",
                    "SADD {large}set %s",
                    "HSET {large}hash %s value",
                    "ZADD {large}zset 1.5 %s",
                    "XADD {large}stream * field %s",
                    "APPEND {large}string %s")
            .flatMap(command -> IntStream.range(0, 5000).mapToObj(i -> command.replace("%s", VALUE + i)))
            .collect(Collectors.joining("\r\n"));

    private static final List<String> OTHER_COMMANDS = List.of(
            "HELLO 2",
            "CLIENT SETNAME training",
            "COMMAND DOCS",
            "CLUSTER SLOTS",
            "CLUSTER NODES",
            "INFO everything",
            "CONFIG GET *",
            "SET s 1 EX 100",
            "INCR s",
            "HSET h f v",
            "RPUSH l v",
            "SADD t v",
            "ZADD z 1.5 v",
            "XADD x * f v",
            "SCAN 0",
            "DUMP h",
            "MULTI",
            "DEL s",
            "EXEC",
            "SAVE",
            "DEBUG RELOAD",
            "CONFIG SET appendonly yes");

    private TrainingRun() {}

    /** Takes an empty directory. */
    public static void main(String[] arguments) throws IOException {
        int port = freePort();
        Thread.ofPlatform().daemon().start(() -> {
            try {
                drive(port, arguments[0]);
            } catch (IOException | RuntimeException e) {
                System.err.println("The training run failed: " + e);
                Runtime.getRuntime().halt(1);
            }
        });
        Main.main(new String[] {
            "--bind 127.0.0.1",
            "--port " + port,
            "--cluster-enabled yes",
            "--cluster-port " + freePort(),
            "--enable-debug-command yes",
            // A high hz gets the periodic work compiled too, which is all that an idle node runs.
            "--hz 500",
            "--dir",
            arguments[0]
        });
    }

    private static void drive(int port, String directory) throws IOException {
        try (Socket client = connect(port);
                Socket replica = connect(port)) {
            awaitReply(client, "CLUSTER ADDSLOTSRANGE 0 16383\r\nCLUSTER INFO", "cluster_state:ok");
            setAndGet(client);
            setInBatches(client, first -> first);
            // One slot's table then grows as a standalone node's does.
            setInBatches(client, _ -> 0);
            call(client, LARGE_VALUES);
            moveSlots(client, directory);
            call(client, "BGSAVE");
            setAndGet(client);
            replica.getOutputStream().write("REPLCONF capa eof\r\nPSYNC ? -1\r\n".getBytes(ISO_8859_1));
            replica.getInputStream().skipNBytes(KEYS);
            replica.shutdownOutput();
            call(client, String.join("\r\n", OTHER_COMMANDS));
            setAndGet(client);
            client.getOutputStream().write(Resp.command("SHUTDOWN"));
            client.getInputStream().readAllBytes();
        }
    }

    /** Moves the large values to a second node and back, so that clients do not wait for classes in a first hand-over. */
    private static void moveSlots(Socket client, String directory) throws IOException {
        int port = freePort();
        int busPort = freePort();
        Process process = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "--enable-native-access=ALL-UNNAMED",
                        "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "--bind 127.0.0.1",
                        "--port " + port,
                        "--cluster-enabled yes",
                        "--cluster-port " + busPort,
                        "--cluster-allow-replica-migration no",
                        "--dir",
                        Files.createDirectory(Path.of(directory, "peer")).toString())
                .inheritIO()
                .start();
        try (Socket peer = connect(port)) {
            call(client, "CLUSTER MEET 127.0.0.1 " + port + " " + busPort);
            awaitReply(peer, "CLUSTER INFO", "cluster_state:ok");
            for (int round = 0; round < MOVE_ROUNDS; round++) {
                move(client, peer);
                move(peer, client);
            }
            call(client, "CLUSTER FORGET " + idOf(peer));
        } finally {
            process.destroyForcibly();
        }
    }

    private static void move(Socket source, Socket target) throws IOException {
        String slot = call(source, "CLUSTER KEYSLOT large").split("[:\r]", 3)[1];
        String start = "CLUSTER MIGRATESLOTS SLOTSRANGE " + slot + " " + slot + " NODE " + idOf(target);
        awaitReply(source, start + "\r\nRPUSH {large}list v", "-MOVED");
    }

    private static String idOf(Socket node) throws IOException {
        return call(node, "CLUSTER MYID").lines().toList().get(1);
    }

    /** Repeats the commands until their replies have this in them. */
    private static void awaitReply(Socket client, String commands, String wanted) throws IOException {
        for (int attempt = 0; !call(client, commands).contains(wanted); attempt++) {
            if (attempt == MAX_ATTEMPTS) {
                throw new IOException(commands + " never gave " + wanted);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    private static void setAndGet(Socket client) throws IOException {
        ByteArrayOutputStream batch = new ByteArrayOutputStream();
        for (int i = 1; i <= KEYS; i++) {
            batch.writeBytes(Resp.command("SET", "key:" + (100_000_000_000L + i), VALUE));
            batch.writeBytes(Resp.command("GET", "key:" + (100_000_000_000L + i)));
            if (i % PIPELINE == 0) {
                batch.writeTo(client.getOutputStream());
                batch.reset();
                client.getInputStream().skipNBytes((long) PIPELINE * ("+OK\r\n$32\r\n\r\n".length() + VALUE.length()));
            }
        }
    }

    /** Writes keys with MSET, as an atomic slot migration does. */
    private static void setInBatches(Socket client, IntUnaryOperator tagOfBatch) throws IOException {
        for (int first = 0; first < KEYS; first += PIPELINE) {
            String tag = "{" + tagOfBatch.applyAsInt(first) + "}" + first + ":";
            Stream<String> pairs = IntStream.range(0, PIPELINE).boxed().flatMap(i -> Stream.of(tag + i, VALUE));
            client.getOutputStream()
                    .write(Resp.command(Stream.concat(Stream.of("MSET"), pairs).toArray(String[]::new)));
            client.getInputStream().skipNBytes("+OK\r\n".length());
        }
    }

    /** Returns the replies to some inline commands. */
    private static String call(Socket client, String commands) throws IOException {
        String end = "end-of-replies\r\n";
        client.getOutputStream().write((commands + "\r\nECHO " + end).getBytes(ISO_8859_1));
        StringBuilder replies = new StringBuilder();
        byte[] chunk = new byte[64 * 1024];
        while (replies.indexOf(end) < 0) {
            replies.append(new String(chunk, 0, client.getInputStream().read(chunk), ISO_8859_1));
        }
        return replies.toString();
    }

    private static Socket connect(int port) throws IOException {
        for (int attempt = 0; ; attempt++) {
            try {
                Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
                socket.setSoTimeout((int) TimeUnit.MINUTES.toMillis(1));
                return socket;
            } catch (IOException notListeningYet) {
                if (attempt == 600) {
                    throw notListeningYet;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
