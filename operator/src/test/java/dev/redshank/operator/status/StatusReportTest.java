package dev.redshank.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Resharding;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.SyncRefusal;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StatusReportTest {
    private static final SyncRefusal SOURCE_BEHIND = new SyncRefusal(SyncRefusal.Cause.SOURCE_BEHIND, "");

    private final Simulation simulation = Simulation.running(3, 1, true);
    private final RedisClusterStatus healthy = simulation.operator().status();

    private RedisClusterStatus statusAfterStopping(PodIndex index) {
        simulation.cluster().jam(index);
        simulation.cluster().crash(index);
        simulation.runUntilQuiet();
        return simulation.operator().status();
    }

    private static List<String> holding(RedisClusterStatus status) {
        return status.conditions().stream()
                .filter(Conditions::holds)
                .map(Condition::getType)
                .toList();
    }

    @Test
    void doesNotChangeWhileNothingHappens() {
        assertThat(holding(healthy)).containsExactly("Ready", "Available");
        simulation.plan();
        assertThat(simulation.operator().status()).isEqualTo(healthy);
        assertThat(ClusterEvent.between(healthy, healthy)).isEmpty();
    }

    @Test
    void goesFromDegradedToUnavailableAndKeepsUpWithTheSpec() {
        PodIndex primary = simulation.primary(1);
        RedisClusterStatus degraded = statusAfterStopping(simulation.replica(1));
        assertThat(degraded.phase()).isEqualTo("Degraded");
        assertThat(holding(degraded)).containsExactly("Available", "Progressing", "Degraded");

        simulation.operator().edit(3, 2);
        RedisClusterStatus unavailable = statusAfterStopping(primary);
        assertThat(unavailable.phase()).isEqualTo("Unavailable");
        assertThat(holding(unavailable)).containsExactly("Progressing", "Degraded");
        assertThat(unavailable.observedGeneration()).isEqualTo(healthy.observedGeneration() + 1);
        assertThat(unavailable.shards().get(1).slots())
                .isEqualTo(healthy.shards().get(1).slots());
    }

    @Test
    void announcesAFailover() {
        assertThat(ClusterEvent.between(healthy, statusAfterStopping(simulation.primary(0))))
                .contains(new ClusterEvent(false, "Failover", "pod-0-1 took over shard 0 from pod-0-0"));
    }

    @Test
    void isNotReadyWhilePartOfTheSpecIsRefused() {
        RedisClusterStatus status = new StatusReport(healthy, 2, "", Instant.EPOCH)
                .of(
                        simulation.topology(),
                        new Step.Done(),
                        List.of(new ReconcileProblem("ConfigRejected", "why")),
                        new ResourceStatus(null, null));
        assertThat(holding(status)).containsExactly("Available", "Degraded");
        assertThat(ClusterEvent.between(healthy, status))
                .containsExactly(new ClusterEvent(true, "ConfigRejected", "why"));
    }

    @Test
    void aReplicaThatRefusesItsSourceIsAnnouncedOnceItHasLasted() {
        PodIndex index = simulation.replica(1);
        simulation.cluster().refuseSync(index, SOURCE_BEHIND);
        assertThat(refusalsAnnounced(25)).isEmpty();
        assertThat(refusalsAnnounced(100)).singleElement().satisfies(warning -> {
            assertThat(warning.warning()).isTrue();
            assertThat(warning.reason()).isEqualTo("SourceBehind");
            assertThat(warning.message()).contains("pod-1-1", "CLUSTER FAILOVER FORCE", "CLUSTER REPLICATE");
        });

        simulation.cluster().cutOff(index);
        assertThat(refusalsAnnounced(5)).isEmpty();
        RedisClusterStatus unobserved = new StatusReport(simulation.operator().status(), 1, "", Instant.EPOCH)
                .unobserved(new ReconcileProblem("InvalidSecret", "why"));
        assertThat(holding(unobserved)).contains("SyncRefused");
        assertThat(unobserved.replicasAhead()).hasSize(1);

        simulation.cluster().repair();
        simulation.cluster().refuseSync(index, SyncRefusal.NONE);
        simulation.converge();
        assertThat(holding(simulation.operator().status())).containsExactly("Ready", "Available");
    }

    @Test
    void briefRefusalsRaiseNothingEvenIfALongSyncFollows() {
        PodIndex index = simulation.replica(1);
        for (int failover = 0; failover < 3; failover++) {
            simulation.cluster().refuseSync(index, SOURCE_BEHIND);
            assertThat(refusalsAnnounced(20)).isEmpty();
            simulation.cluster().cutOff(index);
            simulation.cluster().refuseSync(index, SyncRefusal.NONE);
            assertThat(refusalsAnnounced(60)).isEmpty();
            simulation.cluster().repair();
            simulation.converge();
        }
    }

    @Test
    void aWriteThatAReplicaCouldNotApplyIsAnnouncedAtOnce() {
        simulation
                .cluster()
                .refuseSync(simulation.replica(2), new SyncRefusal(SyncRefusal.Cause.APPLY_FAILED, "msetex"));
        assertThat(refusalsAnnounced(1)).singleElement().satisfies(warning -> {
            assertThat(warning.reason()).isEqualTo("ApplyFailed");
            assertThat(warning.message()).startsWith("pod-2-1 could not apply msetex");
        });
        assertThat(holding(simulation.operator().status())).contains("SyncRefused");
    }

    /** Over this many reconciliations, of a second each. */
    private List<ClusterEvent> refusalsAnnounced(int reconciliations) {
        List<ClusterEvent> events = new ArrayList<>();
        for (int i = 0; i < reconciliations; i++) {
            RedisClusterStatus before = simulation.operator().status();
            simulation.plan();
            events.addAll(ClusterEvent.between(before, simulation.operator().status()));
        }
        events.removeIf(event -> event.reason().equals("ReplicaMissing"));
        return events;
    }

    @Test
    void showsHowFarAReshardHasCome() {
        simulation.operator().edit(4, 1);
        List<Resharding> seen = new ArrayList<>();
        simulation.runUntil(step -> {
            Stream.ofNullable(simulation.operator().status().resharding()).forEach(seen::add);
            return step instanceof Step.Done;
        });
        assertThat(seen).extracting(Resharding::totalSlots).containsOnly(4096);
        assertThat(seen).extracting(Resharding::movedSlots).isSorted();
        assertThat(seen).extracting(Resharding::progress).contains("0%", "12%");
        assertThat(simulation.operator().status().resharding()).isNull();
    }
}
