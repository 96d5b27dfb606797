package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.viewOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.rig.Agreement;
import dev.redshank.rig.ProtocolInvariants;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Many shards fail at once. {@code -Dredshank.sim.nodes} sets the size of the first test's cluster. */
class LargeClusterTest {
    private static final int SHARDS = Integer.getInteger("redshank.sim.nodes", 30) / 2;
    private static final long JOIN_INTERVAL_MS = 3;
    private static final long MAX_DISK_DELAY_MICROS = 50_000;
    private static final long MAX_LATENCY_MICROS = 3000;

    @AutoClose
    private final Rig rig = new Rig();

    private final ProtocolInvariants invariants = new ProtocolInvariants(rig);
    private final List<RigNode> nodes = new ArrayList<>();

    @Test
    void formsAndThenRecoversFromLosingJustUnderHalfOfItsPrimaries() {
        form(SHARDS, SHARDS, 15_000, MAX_DISK_DELAY_MICROS);
        System.out.printf("%d nodes agreed after %d simulated ms%n", nodes.size(), rig.unixMs() - Rig.START_UNIX_MS);
        List<RigNode> primaries = new ArrayList<>(nodes.subList(0, SHARDS));
        Collections.shuffle(primaries, new SplittableRandom(1));
        List<RigNode> victims = primaries.subList(0, SHARDS * 49 / 100);
        victims.forEach(RigNode::crash);

        long recoveryMs = converge();

        System.out.printf("%d primaries were replaced in %d simulated ms%n", victims.size(), recoveryMs);
        assertThat(invariants.elections()).isEqualTo(victims.size());
        assertThat(nodes)
                .filteredOn(node -> node.isRunning() && myself(node).isVoter())
                .hasSize(SHARDS);
    }

    @Test
    void sevenShardsOfFifteenRecoverWithinOneNodeTimeout() {
        form(15, 7, TIMEOUT_MS, 4000);
        nodes.subList(0, 7).forEach(RigNode::crash);
        assertThat(converge()).isLessThan(TIMEOUT_MS);
    }

    /** As {@code redis-cli --cluster create} does it. Each node meets one other, and gossip does the rest. */
    private void form(int shards, int shardsWithAReplica, long nodeTimeoutMs, long maxDiskDelayMicros) {
        rig.faults().setLatency(MAX_LATENCY_MICROS);
        for (int i = 0; i < shards + shardsWithAReplica; i++) {
            RigNode node = rig.start("cluster-enabled yes", "cluster-node-timeout " + nodeTimeoutMs);
            nodes.add(node);
            node.client().run("CLUSTER SET-CONFIG-EPOCH " + (i + 1));
            if (i < shards) {
                node.client()
                        .run("CLUSTER ADDSLOTSRANGE " + i * SlotSet.SLOT_COUNT / shards + " "
                                + ((i + 1) * SlotSet.SLOT_COUNT / shards - 1));
            }
            meet(node, nodes.get(i < shards ? 0 : i - shards));
            node.setDiskDelay(maxDiskDelayMicros);
            rig.advance(JOIN_INTERVAL_MS);
        }
        for (int shard = 0; shard < shardsWithAReplica; shard++) {
            RigNode primary = nodes.get(shard);
            RigNode replica = nodes.get(shards + shard);
            rig.await("a replica to meet its primary", () -> viewOf(replica, primary) != null);
            replica.client().run("CLUSTER REPLICATE " + idOf(primary));
        }
        converge();
        rig.advance(300);
    }

    private long converge() {
        return Agreement.await(rig, nodes, () -> Agreement.problem(nodes));
    }
}
