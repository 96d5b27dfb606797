package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.util.JedisClusterCRC16;

/** The longest wait, and the extra memory, while one big key is saved, synced and moved under writes to it. */
record BigKeySuite(Options options, Machine machine, Contender redis8) implements Suite {
    private static final int WRITES_PER_BATCH = 10;
    private static final int WRITES_PER_SECOND = 10_000;
    private static final Duration SETTLING = Duration.ofSeconds(2);
    private static final Duration POLL = Duration.ofMillis(50);

    @FunctionalInterface
    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "Elements of 32 bytes, and %,d writes a second to the key, after the same with a smaller one. The replica and the target share the client's core, at idle priority.",
                WRITES_PER_SECOND);
    }

    @Override
    public List<Contender> contenders(List<Contender> all) {
        return all.stream()
                .map(each -> each.isOurs() || each.isValkey() ? each : redis8)
                .toList();
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        for (BigValue value : BigValue.all(options.quick ? 100_000 : 1_000_000)) {
            if (Pattern.compile(options.only).matcher(value.name()).find()) {
                for (Contender contender : order) {
                    measure(value, contender, results);
                }
                System.err.printf("So far:%n%s%n", results.tables());
            }
        }
    }

    private void measure(BigValue value, Contender contender, Results results)
            throws IOException, InterruptedException {
        try (Server source = Cluster.node(contender, machine.serverCore());
                Server target = Cluster.node(contender.atIdlePriority(), machine.clientCore())) {
            Cluster.form(List.of(source, target));
            try (Jedis client = source.connect();
                    Jedis atTarget = target.connect()) {
                measure(value.forWarmUp(), source, client, target, new Results(List.of(contender)));
                atTarget.del(value.forWarmUp().key());
                source.await(
                        "drop the moved key",
                        () -> source.size() == 0
                                && source.info("lazyfree_pending_objects").equals("0"),
                        POLL);
                measure(value, source, client, target, results);
            }
        }
    }

    private void measure(BigValue value, Server source, Jedis client, Server target, Results results)
            throws IOException, InterruptedException {
        long emptyBytes = Long.parseLong(source.info("used_memory"));
        value.fill(client);
        long valueBytes = Long.parseLong(source.info("used_memory")) - emptyBytes;
        try (SteadyWriter writer = new SteadyWriter(source, WRITES_PER_SECOND, WRITES_PER_BATCH, pipeline -> {
            IntStream.range(0, WRITES_PER_BATCH / 2).forEach(_ -> value.change(pipeline));
        })) {
            Phases phases = new Phases(source, writer, value, valueBytes, results);
            Thread.sleep(SETTLING);
            phases.measure("a save", () -> {
                client.bgsave();
                source.awaitInfo("rdb_bgsave_in_progress:0", "rdb_last_bgsave_status:ok");
            });
            try (Server replica = Cluster.node(target.contender, machine.clientCore())) {
                replica.awaitFirstPong();
                phases.measure("a full sync", () -> Cluster.attachReplica(replica, source));
                // The move would wait for a replica that had only died.
                String id = Cluster.id(replica);
                replica.signal("KILL");
                client.clusterForget(id);
            }
            phases.measure("a slot move", () -> move(value, source, target));
        }
    }

    /** Each server moves the slot atomically. */
    private static void move(BigValue value, Server source, Server target) throws IOException, InterruptedException {
        String slot = String.valueOf(JedisClusterCRC16.getSlot(value.key()));
        try (Jedis atSource = source.connect();
                Jedis atTarget = target.connect()) {
            if (source.contender.isOurs() || source.contender.isValkey()) {
                atSource.sendCommand(
                        Protocol.Command.CLUSTER, "MIGRATESLOTS", "SLOTSRANGE", slot, slot, "NODE", Cluster.id(target));
            } else {
                atTarget.sendCommand(Protocol.Command.CLUSTER, "MIGRATION", "IMPORT", slot, slot);
            }
            source.await(
                    "move the slot",
                    () -> atSource.clusterNodes()
                            .lines()
                            .anyMatch(line -> !line.contains("myself") && line.contains(" " + slot + " ")),
                    POLL);
        }
    }

    private record Phases(Server source, SteadyWriter writer, BigValue value, long valueBytes, Results results) {
        void measure(String what, Work work) throws IOException, InterruptedException {
            long before = source.ownBytes();
            AtomicLong peak = new AtomicLong(before);
            try (ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor()) {
                var _ = sampler.scheduleWithFixedDelay(
                        () -> peak.accumulateAndGet(source.ownBytes(), Math::max),
                        0,
                        POLL.toMillis(),
                        TimeUnit.MILLISECONDS);
                writer.takeLongestWait();
                work.run();

                results.add(
                        Results.Row.cost(value.name() + ": longest wait in " + what + ", ms"),
                        source.contender,
                        writer.awaitLongestWait());
            }
            results.add(
                    Results.Row.cost(value.name() + ": extra memory in " + what + ", % of the value"),
                    source.contender,
                    100.0 * (peak.get() - before) / valueBytes);
        }
    }
}
