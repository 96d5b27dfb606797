package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.shardOwns;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleasedSlotCrashTest {
    private static final int SLOT = 7;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
    void aMoveThatOnlyTheSourceFinishedOutlastsACrashAtEitherEnd(int seed) {
        try (Rig rig = new Rig(seed)) {
            RandomGenerator random = new SplittableRandom(seed);
            CheckedCluster cluster = new CheckedCluster(rig, 3, 0, "appendonly yes", "appendfsync always");
            RigNode source = cluster.node(0);
            RigNode target = cluster.node(1);
            List<RigNode> sourceShard = List.of(source, cluster.addSyncedReplica(source));
            List<RigNode> targetShard = List.of(target, cluster.addSyncedReplica(target));
            rig.faults().setLatency(3000);
            SetSlot.open(SLOT, source, target);
            put(source, keyOf(100), 1);
            put(target, keyOf(6000), 1);
            put(target, keyOf(SLOT), 1);

            SetSlot.assign(source, SLOT, target);
            rig.advance(10 + random.nextInt(120));
            RigNode victim = cluster.node(seed % 2);
            victim.crash();
            rig.advance(random.nextLong(seed % 4 < 2 ? 50 : 2 * TIMEOUT_MS));
            victim.start();
            cluster.converge();

            assertThat(targetShard).allSatisfy(node -> {
                assertThat(shardOwns(node, SLOT)).isTrue();
                assertThat(keysIn(node, SLOT)).hasSize(1);
                assertThat(keysIn(node, 6000)).hasSize(1);
            });
            assertThat(sourceShard).allMatch(node -> keysIn(node, 100).size() == 1);
        }
    }
}
