package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.api.RedisCluster;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.random.RandomGenerator;

/** The fields of a RedisCluster that the runs vary. Each new revision of the pod template starts a rolling update. */
record ManagedSpec(int shards, int replicas, int syncReplicas, int zones, Persistence persistence, int revision) {
    enum Persistence {
        SNAPSHOTS,
        AOF_EVERY_SECOND,
        AOF_ALWAYS
    }

    static final int NODE_TIMEOUT_MS = 2000;

    /** Small clusters are drawn more often, because they run faster and only they need the operator to fail over. */
    private static final List<Integer> SHARDS = List.of(1, 1, 1, 1, 2, 2, 2, 3, 3, 4);

    private static final List<Integer> REPLICAS = List.of(1, 1, 2, 2, 2, 3);

    static ManagedSpec draw(RandomGenerator random) {
        int replicas = pick(random, REPLICAS);
        return new ManagedSpec(
                pick(random, SHARDS),
                replicas,
                random.nextInt(3) > 0 ? 1 : random.nextInt(1, replicas + 1),
                random.nextInt(4) == 0 ? 2 : 1,
                pick(random, List.of(Persistence.values())),
                0);
    }

    ManagedSpec edit(RandomGenerator random) {
        int choice = random.nextInt(5);
        ManagedSpec edited = new ManagedSpec(
                choice < 3 ? pick(random, SHARDS) : shards,
                choice == 3 ? Math.max(syncReplicas, pick(random, REPLICAS)) : replicas,
                syncReplicas,
                zones,
                persistence,
                choice == 4 ? revision + 1 : revision);
        return edited.equals(this) ? edit(random) : edited;
    }

    RedisCluster toResource() {
        return Serialization.unmarshal(
                """
                {"metadata": {"name": "demo", "namespace": "shop", "uid": "u"},
                 "spec": {"shards": %d, "replicasPerShard": %d, "storage": {"size": "1Gi"},
                  "durability": {"syncReplicas": %d, "zones": %d}, "recovery": {"policy": "Takeover"},
                  "config": {"cluster-node-timeout": "%d", "appendonly": "%s", "appendfsync": "%s"}}}
                """.formatted(
                                shards,
                                replicas,
                                syncReplicas,
                                zones,
                                NODE_TIMEOUT_MS,
                                persistence == Persistence.SNAPSHOTS ? "no" : "yes",
                                persistence == Persistence.AOF_ALWAYS ? "always" : "everysec"),
                RedisCluster.class);
    }
}
