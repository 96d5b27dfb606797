package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.ModelHosts;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The model fails a test that stops a shard's only member in a second zone. */
class ZonesTest {
    private final Simulation simulation = Simulation.empty(true);
    private final ModelHosts hosts = simulation.cluster().hosts();

    /** Starts one durable shard. Each letter is the zone of the pod with that ordinal, borrowed ones included. */
    private void start(int replicas, String zones) {
        hosts.setZones("a", "b", "c");
        place(0, zones);
        simulation.operator().edit(1, replicas);
        simulation.converge();
        simulation.cluster().fill();
        simulation.durable(1);
    }

    private void place(int shard, String zones) {
        for (int ordinal = 0; ordinal < zones.length(); ordinal++) {
            hosts.place(new PodIndex(shard, ordinal), zones.charAt(ordinal) - 'a');
        }
    }

    private static List<Integer> sizes(List<Step> steps) {
        return only(Step.Resize.class, steps).stream()
                .map(resize -> resize.sizes().get(0))
                .toList();
    }

    private static void assertEndsBlocked(List<Step> steps, String reason, String message) {
        assertThat(steps.getLast()).isInstanceOf(Step.Blocked.class);
        assertThat(steps.getLast().reason()).isEqualTo(reason);
        assertThat(steps.getLast().message()).contains(message);
    }

    @ParameterizedTest
    @CsvSource({"2, abc, []", "2, aabb, '[4, 3]'", "2, aabab, '[4, 5, 3]'", "1, abc, '[3, 2]'", "1, abab, '[3, 4, 2]'"})
    void aRollBorrowsPodsUntilAnyOneCanGo(int replicas, String zones, String sizes) {
        start(replicas, zones);
        simulation.inTwoZones().cluster().changeTemplate(true);
        List<Step> steps = simulation.converge();
        assertThat(sizes(steps)).hasToString(sizes);
        assertThat(only(Step.Restart.class, steps)).hasSize(1 + replicas);
    }

    @Test
    void aRollStopsIfNoBorrowedPodReachesTheSecondZone() {
        start(1, "abaa");
        simulation.inTwoZones().cluster().changeTemplate(true);
        assertEndsBlocked(simulation.runUntilQuiet(), "TooFewZones", "pod-0-1 cannot be updated");
    }

    @Test
    void aDrainBorrowsAPodThoughAReplicaIsSpare() {
        start(2, "aabc");
        simulation.inTwoZones();
        hosts.set(1, WorkerNode.State.DRAINING);
        assertThat(sizes(simulation.converge())).containsExactly(4);
        hosts.set(0, WorkerNode.State.LOST);
        simulation.cluster().evict(new PodIndex(0, 2));
        hosts.set(0, WorkerNode.State.READY);
        assertThat(sizes(simulation.converge())).containsExactly(3);
    }

    @Test
    void theOnlyReplicaInASecondZoneIsNotScaledAway() {
        start(2, "aab");
        simulation.inTwoZones().operator().edit(1, 1);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(actions(steps)).isEmpty();
        assertEndsBlocked(steps, "TooFewZones", "shard 0 keeps are all in zone a");
        place(0, "ac");
        assertThat(sizes(simulation.converge())).containsExactly(2);
    }

    @Test
    void aScaleInWaitsWhileTheSecondZoneThatStaysIsDown() {
        start(3, "abab");
        simulation.inTwoZones().cluster().crash(new PodIndex(0, 1));
        simulation.cluster().jam(new PodIndex(0, 1));
        simulation.operator().edit(1, 2);
        assertThat(actions(simulation.runUntilQuiet())).isEmpty();
        simulation.cluster().repair();
        assertThat(sizes(simulation.converge())).containsExactly(3);
    }

    @Test
    void thePromiseHoldsOnlyOnceTheQuorumHasZones() {
        start(1, "ab");
        simulation.operator().setZones(2);
        assertThat(simulation.topology().quorums().matchSpec()).isFalse();
        assertThat(simulation.inTwoZones().topology().quorums().matchSpec()).isTrue();
    }

    @Test
    void aQuorumIsIncompleteWhileItLacksAMembersZone() {
        start(1, "abc");
        hosts.setZones("a", "b", "");
        simulation.inTwoZones().operator().edit(1, 2);
        simulation.run(10);
        assertThat(simulation.topology().healthProblem()).contains("The quorum of shard 0 is not yet made of its pods");
    }

    @Test
    void anUnreachableMemberThatIsTheSecondZoneIsNotRestarted() {
        start(2, "aabaa");
        simulation.inTwoZones().cluster().cutOff(new PodIndex(0, 2));
        simulation.cluster().changeTemplate(true);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(only(Step.Restart.class, steps)).isEmpty();
        assertThat(steps.getLast().reason()).isEqualTo("WaitingForZone");
    }

    @Test
    void noSlotMovesToAShardInOneZone() {
        start(1, "ab");
        place(1, "cc");
        simulation.inTwoZones().operator().edit(2, 1);
        List<Step> steps = simulation.runUntil(step -> step instanceof Step.Blocked || step instanceof Step.Done);
        assertThat(only(Step.MigrateSlots.class, steps)).isEmpty();
        assertThat(only(Step.MigrateSlots.class, simulation.run(20))).isEmpty();
        assertEndsBlocked(steps, "TooFewZones", "shard 1 keeps are all in zone c");
    }

    @ParameterizedTest
    @CsvSource({"a, TooFewZones, all in zone a", "'', ZoneUnknown, worker host1"})
    void aShardThatCannotMeetItSaysWhyAndIsNotRolled(String secondZone, String reason, String message) {
        start(1, "ab");
        hosts.setZones("a", secondZone, "c");
        simulation.operator().setZones(2);
        simulation.cluster().changeTemplate(true);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(actions(steps)).isEmpty();
        assertEndsBlocked(steps, reason, message);
    }

    @Test
    void anOlderReleaseIsReportedUntilItIsReplaced() {
        start(1, "abc");
        simulation.cluster().runReleaseWithoutZones();
        simulation.operator().setZones(2);
        assertEndsBlocked(simulation.runUntilQuiet(), "ZonesUnsupported", "pod-0-0");
        simulation.cluster().changeTemplate(true);
        assertThat(only(Step.Blocked.class, simulation.converge())).isEmpty();
    }

    @Test
    void theMemberOfTheSecondZoneAloneProvesEveryWrite() {
        start(2, "aab");
        simulation.inTwoZones();
        assertThat(simulation.primary(0)).isEqualTo(new PodIndex(0, 0));
        simulation.cluster().loseVolume(new PodIndex(0, 0));
        simulation.cluster().loseVolume(new PodIndex(0, 1));
        assertThat(only(Step.Promote.class, simulation.runUntilQuiet()))
                .extracting(Step.Promote::how)
                .containsExactly(Step.Promotion.SAFE_TAKEOVER);
    }
}
