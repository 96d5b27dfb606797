package dev.redshank.sentinel.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.sentinel.ScriptCall;
import dev.redshank.sentinel.SimulatedCrash;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** One situation each, on the simulator. */
class SentinelScenariosTest {
    private final Simulation simulation = new Simulation(1, 3, 2, 3);
    private final SimServer primary = simulation.servers.getFirst();
    private final List<SimServer> replicas = simulation.servers.subList(1, 4);
    private final SimSentinel first = simulation.sentinels.getFirst();

    @Test
    void promotesByPriorityBeforeOffset() {
        replicas.get(0).priority = 0;
        replicas.get(2).priority = 10;
        simulation.start();
        lag(replicas.get(2));

        assertThat(failOver()).isSameAs(replicas.get(2));
    }

    @Test
    void promotesByOffsetBeforeRunId() {
        simulation.start();
        List<SimServer> byId = replicasByRunId();
        lag(byId.get(0));
        lag(byId.get(1));

        assertThat(failOver()).isSameAs(byId.get(2));
    }

    @Test
    void promotesTheSmallestRunIdAmongEquals() {
        simulation.start();

        assertThat(failOver()).isSameAs(replicasByRunId().getFirst());
    }

    @Test
    void promotesNoReplicaWithPriorityZeroOrThatWasCutOffLongBefore() {
        replicas.get(0).priority = 0;
        replicas.get(1).priority = 0;
        simulation.start();
        simulation.network.cut(replicas.get(2), primary);
        simulation.run(15 * Simulation.DOWN_AFTER_MS);

        primary.kill();
        simulation.run(30_000);

        assertThat(anySaw("-failover-abort-no-good-slave")).isTrue();
        assertThat(simulation.primaries()).isEmpty();
    }

    @Test
    void demotesTheOldPrimaryWhenItReturns() {
        simulation.start();
        SimServer promoted = failOver();

        primary.start();
        simulation.converge();

        assertThat(primary.isSyncedWith(promoted)).isTrue();
        assertThat(anySaw("+convert-to-slave slave 10.0.0.1:6379")).isTrue();
        assertThat(simulation.invariants.promotions()).isEqualTo(1);
    }

    @Test
    void aMinorityNeverPromotesEvenWithAQuorumOfOne() {
        first.configure("quorum main 1");
        simulation.start();

        simulation.network.partition(List.of(first, replicas.getFirst()));
        simulation.run(60_000);

        assertThat(first.saw("+odown") && first.saw("-failover-abort-not-elected"))
                .isTrue();
        assertThat(simulation.primaries()).containsExactly(primary);
    }

    @ParameterizedTest
    @CsvSource({"1,1", "2,2"})
    void repointsParallelSyncsReplicasAtATime(int parallelSyncs, int sentBeforeFirstIsDone) {
        simulation.sentinels.forEach(sentinel -> sentinel.configure("parallel-syncs main " + parallelSyncs));
        simulation.start();

        failOver();

        assertThat(leader().events.stream()
                        .takeWhile(event -> !event.startsWith("+slave-reconf-done"))
                        .filter(event -> event.startsWith("+slave-reconf-sent")))
                .hasSize(sentBeforeFirstIsDone);
    }

    @Test
    void endsAFailoverWhoseReplicasSyncForTooLong() {
        simulation.start();
        replicas.forEach(replica -> replica.syncMs = 3 * Simulation.FAILOVER_TIMEOUT_MS);

        failOver();

        assertThat(leader().saw("+failover-end-for-timeout") && leader().saw("+slave-reconf-sent-be"))
                .isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void anotherSentinelFinishesWhatACrashedLeaderBegan(SimulatedCrash point) {
        simulation.start();
        simulation.sentinels.forEach(sentinel -> sentinel.sentinel().admin().simulate(Set.of(point)));
        primary.kill();

        simulation.runUntil("the crash", () -> !simulation.sentinels.stream().allMatch(Machine::isUp));
        simulation.sentinels.forEach(sentinel -> sentinel.sentinel().admin().simulate(Set.of()));
        simulation.converge();
        simulation.sentinels.forEach(Machine::start);
        simulation.converge();

        assertThat(simulation.primaries()).hasSize(1).doesNotContain(primary);
    }

    @Test
    void aSplitVoteIsRepeatedLongBeforeTheFailoverTimeout() {
        simulation.sentinels.forEach(sentinel -> {
            sentinel.configure("failover-timeout main 180000");
            // So slow that each has voted for itself before it hears of the others.
            sentinel.maxWriteMs = 3000;
        });
        simulation.start();
        primary.kill();
        simulation.runUntil("a split vote", () -> anySaw("-failover-abort-not-elected"));
        simulation.sentinels.forEach(sentinel -> sentinel.maxWriteMs = 20);

        simulation.run(10_000);

        assertThat(simulation.invariants.promotions()).isEqualTo(1);
    }

    @Test
    void aSentinelWhoseDiskIsFullGivesNoVoteUntilItCanWrite() {
        simulation.start();
        simulation.sentinels.getLast().kill();
        first.diskIsFull = true;
        primary.kill();
        simulation.run(30_000);
        assertThat(anySaw("+try-failover")).isTrue();
        assertThat(anySaw("+elected-leader")).isFalse();

        first.diskIsFull = false;
        simulation.converge();

        assertThat(simulation.invariants.promotions()).isEqualTo(1);
    }

    @Test
    void aPausedSentinelWatchesWithoutActingUntilTiltEnds() {
        simulation.start();
        first.pause();
        primary.pause();
        simulation.sentinels.subList(1, 3).forEach(Machine::kill);
        simulation.run(5000);
        first.events.clear();

        first.resume();
        simulation.runUntil("the end of TILT", () -> first.saw("+sdown master"));

        assertThat(first.events).startsWith("+tilt #tilt mode entered", "-tilt #tilt mode exited");
    }

    @Test
    void aLoadingPrimaryIsUpUnlessItHasRebootedAndTakesTooLong() {
        simulation.sentinels.forEach(sentinel -> sentinel.configure("master-reboot-down-after-period main 2000"));
        simulation.start();
        primary.pingError = "LOADING the dataset";
        simulation.run(10_000);
        assertThat(anySaw("+sdown")).isFalse();

        primary.kill();
        primary.start();
        simulation.run(10_000);

        assertThat(first.saw("+reboot master")).isTrue();
        assertThat(simulation.invariants.promotions()).isEqualTo(1);
    }

    @Test
    void killsTheScriptOfAServerThatStaysBusy() {
        simulation.start();
        replicas.getFirst().pingError = "BUSY running a script";

        simulation.run(5000);

        assertThat(anySaw("+sdown slave") && anySaw("-sdown slave")).isTrue();
    }

    @Test
    void breaksALoopOfStaleReplicasInFavourOfTheMostData() {
        simulation.start();
        replicas.forEach(replica -> simulation.network.cut(replica, primary));
        simulation.run(15 * Simulation.DOWN_AFTER_MS);

        primary.follow(replicas.getFirst().ip);
        simulation.network.heal();
        simulation.converge();

        assertThat(simulation.primaries()).containsExactly(primary);
    }

    @Test
    void replacesAPrimaryThatSomeoneMadeAReplica() {
        simulation.start();

        primary.follow("10.9.9.9");
        simulation.converge();

        assertThat(simulation.primaries()).doesNotContain(primary);
        assertThat(anySaw("+fix-slave-config slave 10.0.0.1:6379")).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"yes,replica.example", "no,10.0.0.2"})
    void followsHostNames(String announce, String shown) {
        simulation.dns.put("replica.example", replicas.getFirst().ip);
        replicas.getFirst().announced = "replica.example";
        replicas.getFirst().priority = 1;
        for (SimSentinel sentinel : simulation.sentinels) {
            sentinel.configure("resolve-hostnames yes");
            sentinel.configure("announce-hostnames " + announce);
        }
        simulation.start();

        failOver();

        assertThat(simulation.sentinels).extracting(SimSentinel::primaryHost).containsOnly(shown);
        assertThat(replicas.getLast().upstream).isEqualTo(shown);
    }

    @Test
    void findsASentinelAtItsNewAddressAndReplacesOneThatLostItsFile() {
        SimSentinel moved = simulation.sentinels.get(1);
        SimSentinel wiped = simulation.sentinels.get(2);
        List<List<String>> pristine = wiped.file;
        simulation.start();
        moved.kill();
        wiped.kill();
        moved.ip = "10.0.1.99";
        wiped.file = pristine;

        simulation.start();

        assertThat(first.sentinel().reports().peers(Simulation.GROUP))
                .extracting(peer -> peer.get("ip") + " " + peer.get("runid"))
                .containsExactlyInAnyOrder("10.0.1.99 " + moved.id(), "10.0.1.3 " + wiped.id());
    }

    @Test
    void retriesAScriptTenTimesEverLaterAndKillsOneThatHangs() {
        first.configure("notification-script main /notify");
        simulation.start();
        first.sentinel().admin().debug(List.of("script-retry-delay", "100", "script-max-runtime", "5000"));
        ScriptCall call = first.scripts.getFirst();
        assertThat(call.command()).containsExactly("/notify", "+monitor", "master main 10.0.0.1 6379 quorum 2");
        simulation.runUntil("the kill", () -> first.killedScripts.contains(call));

        for (int attempt = 1; attempt < 10; attempt++) {
            first.scripts.clear();
            first.sentinel().onScriptEnded(call, attempt == 1 ? 137 : 1);
            long endedAtMs = simulation.nowMs();
            simulation.runUntil("a retry", () -> first.scripts.contains(call));
            assertThat(simulation.nowMs() - endedAtMs).isBetween(50L << attempt, (50L << attempt) + 200);
        }
        first.sentinel().onScriptEnded(call, 1);

        assertThat(first.events.getLast()).isEqualTo("-script-error /notify 0 1");
        assertThat(first.sentinel().reports().pendingScripts()).isEmpty();
    }

    @Test
    void boundsTheScriptsThatRunAndWait() {
        first.configure("notification-script main /notify");
        simulation.start();

        for (int i = 0; i < 300; i++) {
            first.sentinel().admin().set(Simulation.GROUP, List.of("quorum", "2"));
        }
        simulation.run(500);

        assertThat(first.scripts).hasSize(16);
        assertThat(first.sentinel().reports().pendingScripts()).hasSize(256);
    }

    private SimServer failOver() {
        primary.kill();
        simulation.converge();
        return simulation.primaries().getFirst();
    }

    private void lag(SimServer replica) {
        simulation.network.cut(replica, primary);
        simulation.run(1000);
    }

    private List<SimServer> replicasByRunId() {
        return replicas.stream()
                .sorted(Comparator.comparing(replica -> replica.runId))
                .toList();
    }

    private SimSentinel leader() {
        return simulation.sentinels.stream()
                .filter(sentinel -> sentinel.saw("+elected-leader"))
                .findAny()
                .orElseThrow();
    }

    private boolean anySaw(String eventStart) {
        return simulation.sentinels.stream().anyMatch(sentinel -> sentinel.saw(eventStart));
    }
}
