package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import redis.clients.jedis.Jedis;

/** Saving, syncing and loading, on a standalone server. The first two run under writes. */
record PersistenceSuite(Options options, Machine machine) implements Suite {
    private static final Duration POLL = Duration.ofMillis(10);

    /** Reading a process's memory map slows it down, so that is done rarely, and during a save of its own. */
    private static final Duration MEMORY_POLL = Duration.ofMillis(200);

    private static final String[] ARGUMENTS = {"--repl-diskless-sync-delay", "0"};

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "Standalone, %,d keys, %d-byte values, %,d writes a second.",
                options.keys,
                Load.VALUE.length(),
                SteadyWriter.WRITES_PER_SECOND);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        for (Contender contender : order) {
            measure(contender, results);
        }
    }

    private void measure(Contender contender, Results results) throws IOException, InterruptedException {
        KeyRange keys = KeyRange.strings(options.keys);
        try (Server server = new Server(contender, machine.serverCore(), ARGUMENTS)) {
            server.awaitFirstPong();
            server.fill(keys);
            try (SteadyWriter writer = new SteadyWriter(server, keys)) {
                Thread.sleep(options.warmUp());
                writer.takeLongestWait();
                results.add(Results.Row.cost("Save, ms"), contender, save(server, POLL, () -> {}));
                results.add(Results.Row.worst("Longest stall during a save, ms"), contender, writer.takeLongestWait());
                measureSaveMemory(server, results);
                results.add(Results.Row.cost("Full sync, ms"), contender, fullSync(server));
            }
            server.relaunch();
            results.add(Results.Row.cost("Start and load, ms"), contender, server.awaitFirstPong());
            server.expectKeys(options.keys);
        }
    }

    private static void measureSaveMemory(Server server, Results results) throws IOException, InterruptedException {
        long before = server.proportionalBytes();
        AtomicLong peak = new AtomicLong(before);
        save(server, MEMORY_POLL, () -> peak.accumulateAndGet(server.proportionalBytes(), Math::max));
        results.add(
                Results.Row.cost("Peak memory during a save, % of that before"),
                server.contender,
                100.0 * peak.get() / before);
    }

    private static Duration save(Server server, Duration poll, Runnable meanwhile)
            throws IOException, InterruptedException {
        try (Jedis client = server.connect()) {
            long start = System.nanoTime();
            client.bgsave();
            BooleanSupplier saved = () -> {
                meanwhile.run();
                String info = client.info("persistence");
                return info.contains("rdb_bgsave_in_progress:0") && info.contains("rdb_last_bgsave_status:ok");
            };
            server.await("save", saved, poll);
            return Duration.ofNanos(System.nanoTime() - start);
        }
    }

    private Duration fullSync(Server primary) throws IOException, InterruptedException {
        try (Server replica = new Server(primary.contender, machine.clientCore(), ARGUMENTS)) {
            replica.awaitFirstPong();
            try (Jedis client = replica.connect()) {
                long start = System.nanoTime();
                client.replicaof(Server.HOST, primary.port);
                replica.awaitInfo("master_link_status:up");
                Duration took = Duration.ofNanos(System.nanoTime() - start);
                replica.expectKeys(options.keys);
                return took;
            }
        }
    }
}
