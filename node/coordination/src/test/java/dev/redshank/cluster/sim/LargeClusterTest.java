package dev.redshank.cluster.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.common.slots.SlotSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code make simulate} runs this with a thousand nodes. */
class LargeClusterTest {
    private static final int SHARDS = Integer.getInteger("redshank.sim.nodes", 60) / 2;
    private static final long DEFAULT_NODE_TIMEOUT_MS = 15_000;

    private static final long JOIN_INTERVAL_MS = 3;
    private static final long MAX_DISK_DELAY_MS = 50;

    private final Simulation simulation = new Simulation(1);

    @Test
    void formsAndThenRecoversFromLosingJustUnderHalfOfItsPrimaries() {
        form();
        List<SimNode> primaries = new ArrayList<>(simulation.nodes.subList(0, SHARDS));
        Collections.shuffle(primaries, simulation.random);
        List<SimNode> victims = primaries.subList(0, SHARDS * 49 / 100);
        victims.forEach(SimNode::kill);

        long recoveryMs = simulation.converge();
        System.out.printf("%d primaries were replaced in %d simulated ms%n", victims.size(), recoveryMs);
        assertThat(simulation.invariants.elections()).isEqualTo(victims.size());
        assertThat(simulation.nodes.stream()
                        .filter(node -> node.isUp() && node.myself().isVoter()))
                .hasSize(SHARDS);
    }

    /** As {@code redis-cli --cluster create} does it. Each node meets one other, and gossip does the rest. */
    private void form() {
        for (int i = 0; i < 2 * SHARDS; i++) {
            SimNode node = simulation.addNode();
            node.settings.nodeTimeoutMs = DEFAULT_NODE_TIMEOUT_MS;
            node.maxDiskDelayMs = MAX_DISK_DELAY_MS;
            int number = i;
            node.admin(admin -> admin.setConfigEpoch(number + 1));
            if (i < SHARDS) {
                SlotSet slots =
                        SlotSet.range(i * SlotSet.SLOT_COUNT / SHARDS, (i + 1) * SlotSet.SLOT_COUNT / SHARDS - 1);
                node.admin(admin -> admin.slots().add(slots));
            }
            node.meet(simulation.node(i < SHARDS ? 0 : i - SHARDS));
            simulation.run(JOIN_INTERVAL_MS);
        }
        for (int shard = 0; shard < SHARDS; shard++) {
            SimNode primary = simulation.node(shard);
            SimNode replica = simulation.node(SHARDS + shard);
            simulation.runUntil(() -> replica.viewOf(primary) != null);
            replica.admin(admin -> admin.replicate(primary.id()));
            simulation.run(JOIN_INTERVAL_MS);
        }
        simulation.converge();
        simulation.run(300);
        System.out.printf("%d nodes agreed after %d simulated ms%n", 2 * SHARDS, simulation.scheduler.elapsedMs());
    }
}
