package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.saw;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.RigNode.DiskState;
import dev.redshank.simulation.sentinel.Deployment;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the sentinels elect the leader of a failover. */
class SentinelElectionTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 3);
    private final RigNode primary = deployment.servers().getFirst();
    private final List<RigNode> sentinels = deployment.sentinels();
    private final RigNode first = sentinels.getFirst();

    @Test
    void aMinorityNeverPromotesEvenWithAQuorumOfOne() {
        deployment.start();
        first.client().run("SENTINEL SET main quorum 1");

        List<RigNode> minority = List.of(first, deployment.servers().get(1));
        rig.faults().block((from, to, _, _) -> minority.contains(from) != minority.contains(to));
        rig.advance(60_000);

        assertThat(saw(first, "+odown")).isTrue();
        assertThat(saw(first, "-failover-abort-not-elected")).isTrue();
        assertThat(deployment.primaries()).containsExactly(primary);
    }

    @ParameterizedTest
    @ValueSource(strings = {"crash-after-election", "crash-after-promotion"})
    void anotherSentinelFinishesWhatACrashedLeaderBegan(String point) {
        deployment.start();
        sentinels.forEach(sentinel -> sentinel.client().run("SENTINEL SIMULATE-FAILURE " + point));
        primary.crash();

        rig.await("the crash", () -> !sentinels.stream().allMatch(RigNode::isRunning));
        assertThat(sentinels).extracting(RigNode::exitStatus).containsExactlyInAnyOrder(99, -1, -1);
        // Any SIMULATE-FAILURE replaces the earlier choice, and HELP chooses no crash.
        sentinels.stream()
                .filter(RigNode::isRunning)
                .forEach(sentinel -> sentinel.client().run("SENTINEL SIMULATE-FAILURE HELP"));
        deployment.converge();
        sentinels.forEach(deployment::start);
        deployment.converge();

        assertThat(deployment.primaries()).hasSize(1).doesNotContain(primary);
    }

    @Test
    void aSplitVoteIsRepeatedLongBeforeTheFailoverTimeout() {
        deployment.configureSentinels("sentinel failover-timeout main 180000");
        deployment.start();
        // No request for a vote leaves before it is on disk, so each votes for itself before it hears of the others.
        sentinels.forEach(sentinel -> sentinel.setDisk(DiskState.STALLED));
        primary.crash();
        rig.await("three candidates", () -> sentinels.stream().allMatch(sentinel -> saw(sentinel, "+try-failover")));
        sentinels.forEach(sentinel -> sentinel.setDisk(DiskState.WORKING));
        rig.await("a split vote", () -> deployment.anySaw("-failover-abort-not-elected"));
        assertThat(deployment.promotions()).isZero();

        rig.advance(10_000);

        assertThat(deployment.promotions()).isEqualTo(1);
    }

    @Test
    void aSentinelWhoseDiskIsFullGivesNoVoteUntilItCanWrite() {
        deployment.start();
        sentinels.getLast().crash();
        first.setDisk(DiskState.FULL);
        primary.crash();
        rig.advance(30_000);
        assertThat(deployment.anySaw("+try-failover")).isTrue();
        assertThat(deployment.anySaw("+elected-leader")).isFalse();

        first.setDisk(DiskState.WORKING);
        deployment.converge();

        assertThat(deployment.promotions()).isEqualTo(1);
    }
}
