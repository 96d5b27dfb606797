package dev.redshank.feature.replication;

import static dev.redshank.rig.ClusterViews.idOf;

import dev.redshank.cluster.durability.Leadership;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.SlotWriters;
import java.util.ArrayList;
import java.util.List;

/** A cluster with sync-replicas 1 whose first shard has replicas and is written to all the time. */
final class DurableShardUnderLoad {
    static final int SLOT = 100;

    final CheckedCluster cluster;
    final RigNode primary;
    final List<RigNode> replicas = new ArrayList<>();
    final SlotWriters writers;

    private final Rig rig;

    DurableShardUnderLoad(Rig rig, int shards, int replicaCount, String... directives) {
        this.rig = rig;
        cluster = new CheckedCluster(
                rig,
                shards,
                0,
                "sync-replicas 1",
                "cluster-allow-replica-migration no",
                "cluster-require-full-coverage no",
                String.join("\n", directives));
        primary = cluster.node(0);
        for (int i = 0; i < replicaCount; i++) {
            replicas.add(cluster.addReplica(primary));
        }
        cluster.converge();
        rig.advance(1000);
        writers = new SlotWriters(rig, cluster.nodes(), SlotWriters.Acknowledgement.BY_REPLY, SLOT);
        writers.awaitWrites();
    }

    static Leadership leadershipOf(RigNode node) {
        return node.process().cluster().leadership();
    }

    /** Makes the replica miss acknowledged writes, and all later ones until the result is run. */
    Runnable leaveBehind(RigNode replica) {
        Runnable resume = cluster.stallSync(replica);
        writers.awaitWrites();
        return resume;
    }

    /** Returns the newcomer, which has confirmed writes by then. */
    RigNode replace(RigNode lost) {
        RigNode newcomer = cluster.addReplica(primary);
        rig.advance(1000);
        lost.crash();
        forget(lost);
        writers.awaitWrites();
        return newcomer;
    }

    void forget(RigNode lost) {
        primary.client().run("CLUSTER FORGET " + idOf(lost));
    }

    void assertTakesWritesAndHasLostNone() {
        writers.awaitWrites();
        cluster.awaitNo(writers::loss);
    }
}
