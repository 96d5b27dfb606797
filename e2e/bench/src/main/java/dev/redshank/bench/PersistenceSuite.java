package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import redis.clients.jedis.Jedis;

/** One figure for each of saving, syncing and loading, on a new standalone server. The first two run under writes. */
record PersistenceRound(Options options, Machine machine, Results results) {
    private static final Duration POLL = Duration.ofMillis(10);

    /** Reading a process's memory map slows it down, so that is done rarely, and during a save of its own. */
    private static final Duration MEMORY_POLL = Duration.ofMillis(200);

    private static final String[] ARGUMENTS = {"--repl-diskless-sync-delay", "0"};

    /** Returns the server's description. */
    String measure(Contender contender) throws IOException, InterruptedException {
        try (Server server = new Server(contender, machine.serverCore(), ARGUMENTS)) {
            server.awaitFirstPong();
            server.fill(options.keys);
            try (SteadyWriter writer = new SteadyWriter(server, options.keys)) {
                Thread.sleep(options.warmUp());
                writer.takeLongestWait();
                record("Save, ms", server, save(server, POLL, () -> {}));
                record("Longest stall during a save, ms", server, writer.takeLongestWait());
                measureSaveMemory(server);
                record("Full sync, ms", server, fullSync(server));
            }
            server.relaunch();
            record("Start and load, ms", server, server.awaitFirstPong());
            server.expectKeys(options.keys);
            return server.describe();
        }
    }

    private void measureSaveMemory(Server server) throws IOException, InterruptedException {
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
                replica.await("sync", () -> client.info("replication").contains("master_link_status:up"), POLL);
                Duration took = Duration.ofNanos(System.nanoTime() - start);
                replica.expectKeys(options.keys);
                return took;
            }
        }
    }

    private void record(String row, Server server, Duration time) {
        results.add(Results.Row.cost(row), server.contender, time.toNanos() / 1e6);
    }
}
