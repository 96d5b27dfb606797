package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What durable mode costs writes and reads, beside the default mode and beside Valkey with WAIT. A shard has two
 * replicas, because with only one a primary serves reads without confirming that it still leads.
 */
record DurableSuite(Options options, Machine machine, LoadGenerator generator) implements Suite {
    private static final String DURABLE = "durable";
    private static final int REPLICAS = 2;
    private static final int CONNECTIONS = 50;
    private static final Duration POLL = Duration.ofMillis(10);

    private static final SetClients.Shape FLAT_OUT = new SetClients.Shape(CONNECTIONS, 32, Duration.ZERO);
    private static final SetClients.Shape STEADY = new SetClients.Shape(10, 10, Duration.ofMillis(10));
    private static final KeyRange STEADILY_WRITTEN = new KeyRange("written:", 10_000);

    private record Shard(Server primary, List<Server> replicas, SetClients flatOut, SetClients steady) {}

    /** Runs a load on one shard for about this long, and returns its figures by the name of their row. */
    private interface Turn {
        Map<String, Double> take(Shard shard, double seconds) throws IOException, InterruptedException;
    }

    @Override
    public List<Contender> contenders(List<Contender> all) {
        Contender ours = all.getFirst();
        Contender valkey = all.stream().filter(Contender::isValkey).findAny().orElseThrow();
        return List.of(ours.variant(DURABLE), ours.variant("default"), valkey.variant("with WAIT"));
    }

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "One shard with %d replicas, which share the client's core; %,d keys, %d connections. Durable is"
                        + " `sync-replicas 1`, and Valkey gets `WAIT 1 0` after each batch of writes. Beside the GETs,"
                        + " %d SETs of other keys are due every %d ms. CPU-seconds are the primary's.",
                REPLICAS,
                keys().count(),
                CONNECTIONS,
                STEADY.pipeline(),
                STEADY.period().dividedBy(STEADY.connections()).toMillis());
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        try (Closer closer = new Closer()) {
            List<Shard> shards = new ArrayList<>();
            for (Contender contender : order) {
                shards.add(start(contender, closer));
            }
            measure(shards, DurableSuite::write, options.warmUpSeconds, results);
            for (Load load : List.of(
                    Load.pipelined("GET beside writes", keys(), "GET", keys().anyKey()),
                    Load.unpipelined("GET beside writes", CONNECTIONS, keys(), "GET", keys().anyKey()))) {
                // The writes have warmed most of what reads run through.
                measure(shards, (shard, seconds) -> read(shard, load, seconds), options.warmUpSeconds / 2, results);
            }
        }
    }

    /** The members of a shard together hold as many keys as one server of the other suites. */
    private KeyRange keys() {
        return KeyRange.strings(Math.ceilDiv(options.keys, REPLICAS + 1));
    }

    private Shard start(Contender contender, Closer closer) throws IOException, InterruptedException {
        Server primary = closer.add(Cluster.node(contender, machine.serverCore()));
        List<Server> replicas = new ArrayList<>();
        for (int i = 0; i < REPLICAS; i++) {
            replicas.add(closer.add(Cluster.node(contender, machine.clientCore())));
        }
        primary.serve(keys());
        for (Server replica : replicas) {
            Cluster.attachReplica(replica, primary);
        }
        if (contender.name().endsWith(DURABLE)) {
            replicas.forEach(replica -> replica.configure("sync-replicas", "1"));
            primary.configure("sync-replicas", "1");
            primary.awaitInfo("sync_replicas_state:ok");
            String wholeQuorum = "1(,\\w+){" + (REPLICAS + 1) + "}";
            primary.await(
                    "count all replicas",
                    () -> primary.info("sync_replicas_quorums").matches(wholeQuorum),
                    POLL);
        }
        boolean waits = contender.isValkey();
        return new Shard(
                primary,
                replicas,
                new SetClients(primary, keys(), FLAT_OUT, waits),
                new SetClients(primary, STEADILY_WRITTEN, STEADY, waits));
    }

    /** A shared machine's speed drifts within seconds, so the shards take turns. A figure is the mean of its turns. */
    private void measure(List<Shard> shards, Turn turn, double warmUpSeconds, Results results)
            throws IOException, InterruptedException {
        for (Shard shard : shards) {
            int divisor = shard.primary.contender.isOurs() ? 1 : LoadGenerator.PEERS_WARM_UP_DIVISOR;
            takeTurns(List.of(shard), turn, warmUpSeconds / divisor);
        }
        takeTurns(shards, turn, options.seconds)
                .forEach((contender, figures) ->
                        figures.forEach((name, value) -> results.add(Results.Row.rate(name), contender, value)));
    }

    private static Map<Contender, Map<String, Double>> takeTurns(List<Shard> shards, Turn turn, double seconds)
            throws IOException, InterruptedException {
        Map<Contender, Map<String, Double>> means = new HashMap<>();
        int turns = (int) Math.ceil(seconds);
        for (int i = 0; i < turns; i++) {
            for (Shard shard : shards) {
                Map<String, Double> mean = means.computeIfAbsent(shard.primary.contender, _ -> new LinkedHashMap<>());
                turn.take(shard, seconds / turns)
                        .forEach((name, value) -> mean.merge(name, value / turns, Double::sum));
                awaitReplicas(shard);
            }
        }
        return means;
    }

    private static Map<String, Double> write(Shard shard, double seconds) throws IOException, InterruptedException {
        Duration cpuBefore = shard.primary.cpuTime();
        long startNanos = System.nanoTime();
        try (SetClients.Running clients = shard.flatOut.start()) {
            Thread.sleep((long) (seconds * 1000));
            double perSecond = clients.finish();
            long answeredNanos = System.nanoTime() - startNanos;
            double busy = (double) shard.primary.cpuTime().minus(cpuBefore).toNanos() / answeredNanos;
            String load = "SET, pipeline " + FLAT_OUT.pipeline();
            Map<String, Double> figures = rates(load, perSecond, perSecond / busy);
            // Replicas that nobody waits for may fall behind, and a rate that leaves them behind cannot be kept up.
            awaitReplicas(shard);
            figures.put(
                    load + ": per second until both replicas have them",
                    perSecond * answeredNanos / (System.nanoTime() - startNanos));
            return figures;
        }
    }

    /** The writers' rate is reported too, since reads compare only if every shard has kept it up. */
    private Map<String, Double> read(Shard shard, Load load, double seconds) throws IOException, InterruptedException {
        try (SetClients.Running writers = shard.steady.start()) {
            LoadGenerator.Rate rate = generator
                    .measure(List.of(new LoadGenerator.Trial(shard.primary, load)), Duration.ZERO, seconds)
                    .getFirst();
            Map<String, Double> figures = rates(load.name(), rate.perSecond(), rate.perCpuSecond());
            figures.put(load.name() + ": writes per second", writers.finish());
            return figures;
        }
    }

    private static Map<String, Double> rates(String load, double perSecond, double perCpuSecond) {
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put(load + ": per second", perSecond);
        figures.put(load + RequestSuite.PER_CPU_SECOND, perCpuSecond);
        return figures;
    }

    /** What a replica has left over from one turn must not take the client's core from the next. */
    private static void awaitReplicas(Shard shard) throws IOException, InterruptedException {
        long offset = Long.parseLong(shard.primary.info("master_repl_offset"));
        for (Server replica : shard.replicas) {
            replica.await("catch up", () -> Long.parseLong(replica.info("slave_repl_offset")) >= offset, POLL);
        }
    }
}
