package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** What it costs to have a replica confirm every write: durable mode here, and one WAIT after each batch elsewhere. */
record DurableSuite(Options options, Machine machine) implements Suite {
    private static final int CONNECTIONS = 50;
    private static final int PIPELINE = 32;
    private static final int BATCHES = 10_000;

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "One shard with a replica on the client's core, %,d keys, %d connections. Redshank confirms by"
                        + " `sync-replicas 1`, the others by `WAIT 1 0` after every %d writes.",
                options.keys,
                CONNECTIONS,
                PIPELINE);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        KeyRange keys = KeyRange.strings(options.keys);
        for (Contender contender : order) {
            try (Server primary = Cluster.node(contender, machine.serverCore());
                    Server replica = Cluster.node(contender, machine.clientCore())) {
                primary.serve(keys);
                Cluster.attachReplica(replica, primary);
                double plain = measure(primary, replica, keys, false);
                if (contender.isOurs()) {
                    Stream.of(replica, primary).forEach(node -> node.configure("sync-replicas", "1"));
                    primary.awaitInfo("sync_replicas_state:ok");
                }
                double confirmed = measure(primary, replica, keys, !contender.isOurs());
                results.add(Results.Row.rate("SET, pipeline 32, asynchronous: per second"), contender, plain);
                results.add(Results.Row.rate("SET, pipeline 32, confirmed: per second"), contender, confirmed);
                results.add(Results.Row.rate("Confirmed, % of asynchronous"), contender, 100 * confirmed / plain);
            }
        }
    }

    private double measure(Server primary, Server replica, KeyRange keys, boolean waits)
            throws IOException, InterruptedException {
        List<byte[]> batches =
                Stream.generate(() -> batch(keys, waits)).limit(BATCHES).toList();
        byte[] replies = ("+OK\r\n".repeat(PIPELINE) + (waits ? ":1\r\n" : "")).getBytes(US_ASCII);
        write(primary, batches, replies, options.warmUp());
        // What the replica has left over from the warm-up must not count against the measurement.
        long offset = Long.parseLong(primary.info("master_repl_offset"));
        replica.await(
                "catch up", () -> Long.parseLong(replica.info("slave_repl_offset")) >= offset, Duration.ofMillis(10));
        Duration length = Duration.ofMillis((long) (options.seconds * 1000));
        return write(primary, batches, replies, length) / options.seconds;
    }

    private static byte[] batch(KeyRange keys, boolean waits) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < PIPELINE; i++) {
            String key = keys.key(ThreadLocalRandom.current().nextInt(keys.count()));
            text.append(Resp.request(List.of("SET", key, Load.VALUE)));
        }
        return text.append(waits ? "WAIT 1 0\r\n" : "").toString().getBytes(US_ASCII);
    }

    /** Returns how many writes were answered. */
    private static long write(Server server, List<byte[]> batches, byte[] replies, Duration length)
            throws InterruptedException {
        long endNanos = System.nanoTime() + length.toNanos();
        Callable<Long> connection = () -> {
            try (Socket socket = server.openSocket()) {
                long writes = 0;
                for (; System.nanoTime() < endNanos; writes += PIPELINE) {
                    socket.getOutputStream()
                            .write(batches.get(ThreadLocalRandom.current().nextInt(BATCHES)));
                    byte[] answer = socket.getInputStream().readNBytes(replies.length);
                    if (!Arrays.equals(answer, replies)) {
                        throw new BenchException("a batch was answered with " + new String(answer, US_ASCII));
                    }
                }
                return writes;
            }
        };
        try (ExecutorService threads = Executors.newFixedThreadPool(CONNECTIONS)) {
            long writes = 0;
            for (Future<Long> result : threads.invokeAll(Collections.nCopies(CONNECTIONS, connection))) {
                writes += result.get();
            }
            return writes;
        } catch (ExecutionException e) {
            throw new BenchException(server.contender.name() + ": " + e.getCause());
        }
    }
}
