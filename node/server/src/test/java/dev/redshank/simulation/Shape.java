package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The size, the configuration and the machines of a simulated cluster. */
record Shape(
        List<Shard> shards,
        Persistence persistence,
        boolean twoZones,
        boolean readLease,
        boolean smallBacklog,
        boolean diskless,
        int keyLoadDelayMicros,
        int latencyMicros,
        int diskDelayMicros) {
    record Shard(int replicas, int syncReplicas) {}

    enum Persistence {
        NONE("appendonly no"),
        SNAPSHOTS("save 3 1"),
        AOF_EVERY_SECOND("appendonly yes"),
        AOF_ALWAYS("appendonly yes\nappendfsync always");

        private final String directives;

        Persistence(String directives) {
            this.directives = directives;
        }
    }

    static final int NODE_TIMEOUT_MS = 1000;

    /** Small clusters are drawn more often, because they run faster and most of the protocol lives in one shard. */
    static Shape draw(RandomGenerator random) {
        List<Shard> shards = IntStream.range(0, pick(random, List.of(1, 1, 1, 1, 2, 2, 3, 3, 3, random.nextInt(4, 6))))
                .map(index -> pick(random, index == 0 ? List.of(1, 2, 2, 2, 3) : List.of(1, 1, 1, 2)))
                .mapToObj(replicas -> new Shard(replicas, random.nextInt(3) > 0 ? 1 : random.nextInt(1, replicas + 1)))
                .toList();
        return new Shape(
                shards,
                random.nextInt(4) == 0 ? Persistence.AOF_ALWAYS : pick(random, List.of(Persistence.values())),
                /* twoZones= */ random.nextInt(4) == 0,
                /* readLease= */ random.nextInt(4) > 0,
                /* smallBacklog= */ random.nextBoolean(),
                /* diskless= */ random.nextInt(4) > 0,
                pick(random, List.of(0, 0, 2000, 50_000)),
                pick(random, List.of(0, 500, 5000, 20_000)),
                pick(random, List.of(0, 1000, 20_000)));
    }

    Shape withoutDurableMode() {
        return new Shape(
                shards.stream().map(shard -> new Shard(shard.replicas(), 0)).toList(),
                persistence,
                false,
                readLease,
                smallBacklog,
                diskless,
                keyLoadDelayMicros,
                latencyMicros,
                diskDelayMicros);
    }

    boolean restartsKeepWrites() {
        return persistence == Persistence.AOF_ALWAYS;
    }

    String directives(int shard, String zone) {
        return String.join(
                "\n",
                "cluster-enabled yes",
                "cluster-node-timeout " + NODE_TIMEOUT_MS,
                "cluster-allow-replica-migration no",
                "cluster-require-full-coverage no",
                "sync-replicas " + shards.get(shard).syncReplicas(),
                "sync-replicas-timeout 2000",
                "sync-replicas-zones " + (twoZones ? 2 : 1),
                "sync-replicas-read-lease " + (readLease ? "yes" : "no"),
                "availability-zone " + zone,
                "repl-timeout 5",
                "repl-ping-replica-period 2",
                "repl-diskless-sync " + (diskless ? "yes" : "no"),
                "repl-backlog-size " + (smallBacklog ? "2kb" : "1mb"),
                "rdbcompression no",
                "maxmemory-policy volatile-random",
                "key-load-delay " + keyLoadDelayMicros,
                persistence.directives);
    }
}
