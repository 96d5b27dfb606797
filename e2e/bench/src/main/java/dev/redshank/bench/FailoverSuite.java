package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** How long a shard takes no write after its primary gets a signal. Each fault strikes a shard of a healed cluster. */
record FailoverSuite(Machine machine) implements Suite {
    private static final int SHARDS = 3;

    /** Lets gossip spread the replicas' offsets, and the last election's votes expire. */
    private static final Duration SETTLING = Duration.ofSeconds(4);

    private record Fault(String row, String signal, int nodeTimeoutMs) {}

    private static final List<Fault> FAULTS = List.of(
            new Fault("kill -9, node timeout 2 s", "KILL", 2000),
            new Fault("SIGSTOP, node timeout 2 s", "STOP", 2000),
            new Fault("SIGTERM, node timeout 2 s", "TERM", 2000),
            new Fault("kill -9, default node timeout (15 s)", "KILL", 15_000));

    @Override
    public String method() {
        return "Three shards with a replica each, sharing both cores. Valkey has `shutdown-on-sigterm failover`.";
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        for (Contender contender : order) {
            try (Closer closer = new Closer()) {
                List<Server> nodes = form(contender, closer);
                for (int i = 0; i < FAULTS.size(); i++) {
                    Fault fault = FAULTS.get(i);
                    Duration pause = strike(fault, nodes, i % SHARDS);
                    results.add(Results.Row.cost("Writes stop after " + fault.row + ", ms"), contender, pause);
                }
            }
        }
    }

    /** The primaries, then their replicas. */
    private List<Server> form(Contender contender, Closer closer) throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of("--cluster-node-timeout", "2000"));
        if (contender.isValkey()) {
            arguments.addAll(List.of("--shutdown-on-sigterm", "failover"));
        }
        List<Server> nodes = new ArrayList<>();
        for (int i = 0; i < 2 * SHARDS; i++) {
            nodes.add(closer.add(Cluster.node(contender, machine.bothCores(), arguments.toArray(String[]::new))));
        }
        Cluster.form(nodes.subList(0, SHARDS));
        for (int shard = 0; shard < SHARDS; shard++) {
            Cluster.attachReplica(nodes.get(SHARDS + shard), nodes.get(shard));
        }
        return nodes;
    }

    private static Duration strike(Fault fault, List<Server> nodes, int shard)
            throws IOException, InterruptedException {
        Server primary = nodes.get(shard);
        Server replica = nodes.get(SHARDS + shard);
        Cluster.awaitHealthy(nodes);
        Duration pause;
        try (WriteProbe probe = new WriteProbe(keyIn(shard), primary, replica)) {
            Thread.sleep(SETTLING);
            nodes.forEach(node -> node.configure("cluster-node-timeout", "" + fault.nodeTimeoutMs));
            probe.begin();
            primary.signal(fault.signal);
            replica.await("take over", probe::hasSuccessorAccepted, Duration.ofMillis(20));
            pause = probe.longestGap();
            primary.relaunch();
        }
        primary.awaitFirstPong();
        primary.awaitInfo("master_link_status:up");
        nodes.set(shard, replica);
        nodes.set(SHARDS + shard, primary);
        return pause;
    }

    private static String keyIn(int shard) {
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> "probe" + i)
                .filter(key -> Cluster.shardOf(key, SHARDS) == shard)
                .findFirst()
                .orElseThrow();
    }
}
