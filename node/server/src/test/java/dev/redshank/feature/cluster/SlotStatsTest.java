package dev.redshank.feature.cluster;

import static dev.redshank.rig.Transcript.play;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SlotStatsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void slotsAreCountedAndOrdered() {
        play(new RigCluster(rig, 1, 0).primary(0), """
                MSET {a}1 v {a}2 v
                CLUSTER SLOT-STATS ORDERBY key-count LIMIT 2 -> [[15495, [key-count, 2]], [0, [key-count, 0]]]
                CLUSTER SLOT-STATS ORDERBY cpu-usec -> (error) ERR Unrecognized sort metric for ORDERBY.
                CONFIG SET cluster-slot-stats-enabled yes
                SET b v
                CLUSTER SLOT-STATS ORDERBY network-bytes-in LIMIT 1
                  -> [[3300, [key-count, 1, cpu-usec, ..., network-bytes-in, 27, network-bytes-out, 5]]]
                CLUSTER DELSLOTS 3300
                CLUSTER SLOT-STATS SLOTSRANGE 3300 3300 -> []
                CLUSTER ADDSLOTS 3300
                CLUSTER SLOT-STATS SLOTSRANGE 3300 3300 -> [[3300, [... network-bytes-in, 0, network-bytes-out, 0]]]
                """);
    }
}
