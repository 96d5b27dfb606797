package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.isOk;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.platform.CloseCause;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionTest {
    private static final int SEEDS = 4;

    /** No way means that packets vanish. */
    @ParameterizedTest
    @CsvSource({", false", "OTHER, false", "OTHER, true", "END_OF_STREAM, true"})
    void aPartitionLeavesOnePrimaryServing(CloseCause.Kind way, boolean onBothSides) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try (Rig rig = new Rig(seed)) {
                // Without replicas the other primaries are not suspected at once, which would stop this one as a side
                // effect.
                CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
                RigNode old = cluster.node(0);
                RigNode successor = cluster.addSyncedReplica(old);
                rig.faults().setLatency(3000);
                rig.advance(new SplittableRandom(seed).nextLong(TIMEOUT_MS));
                cluster.cutOff(old);
                for (RigNode other :
                        way == null ? List.<RigNode>of() : cluster.nodes().subList(1, 4)) {
                    rig.faults().reject(other, old, way);
                    if (onBothSides) {
                        rig.faults().reject(old, other, way);
                    }
                }

                for (int ms = 0; ms < 3 * TIMEOUT_MS; ms += 10) {
                    rig.advance(10);
                    assertThat(isPrimary(successor) && isOk(old) && isOk(successor))
                            .as("whether both serve after %d ms with seed %d", ms, seed)
                            .isFalse();
                }
                assertThat(isPrimary(successor)).isTrue();
            }
        }
    }
}
