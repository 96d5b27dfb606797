package dev.redshank.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** The size and the configuration of a simulated cluster. */
record Shape(int shards, int replicas, int syncReplicas, Persistence persistence, boolean smallBacklog) {
    enum Persistence {
        NONE("appendonly no"),
        SNAPSHOTS("save 3 1"),
        AOF_EVERY_SECOND("appendonly yes"),
        AOF_ALWAYS("appendonly yes", "appendfsync always");

        private final String directives;

        Persistence(String... directives) {
            this.directives = String.join("\n", directives);
        }
    }

    static final int NODE_TIMEOUT_MS = 1000;

    static Shape draw(RandomGenerator random) {
        int replicas = random.nextInt(1, 4);
        return new Shape(
                random.nextInt(1, 4),
                replicas,
                random.nextInt(1, Math.max(2, replicas)),
                Persistence.values()[random.nextInt(Persistence.values().length)],
                random.nextBoolean());
    }

    Shape withoutDurableMode() {
        return new Shape(shards, replicas, 0, persistence, smallBacklog);
    }

    String[] directives() {
        List<String> directives = new ArrayList<>(List.of(
                "cluster-node-timeout " + NODE_TIMEOUT_MS,
                "cluster-allow-replica-migration no",
                "sync-replicas " + syncReplicas,
                "repl-diskless-sync-delay 0",
                persistence.directives));
        if (smallBacklog) {
            directives.add("repl-backlog-size 16kb");
        }
        return directives.toArray(String[]::new);
    }
}
