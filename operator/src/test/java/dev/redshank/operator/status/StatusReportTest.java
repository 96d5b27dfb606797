package dev.redshank.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Resharding;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.Seat;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StatusReportTest {
    private final Simulation simulation = Simulation.running(3, 1, true);
    private final RedisClusterStatus healthy = simulation.operator().status();

    private RedisClusterStatus statusAfterStopping(Seat seat) {
        simulation.cluster().jam(seat);
        simulation.cluster().crash(seat);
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
        assertThat(Announcement.between(healthy, healthy)).isEmpty();
    }

    @Test
    void goesFromDegradedToUnavailableAndKeepsUpWithTheSpec() {
        Seat primary = simulation.primary(1);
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
        assertThat(Announcement.between(healthy, statusAfterStopping(simulation.primary(0))))
                .contains(new Announcement(false, "Failover", "pod-0-1 took over shard 0 from pod-0-0"));
    }

    @Test
    void isNotReadyWhilePartOfTheSpecIsRefused() {
        RedisClusterStatus status = new StatusReport(healthy, 2, "", Instant.EPOCH)
                .of(
                        simulation.topology(),
                        new Step.Done(),
                        List.of(new Problem("ConfigRejected", "why")),
                        new Provisions(null, null));
        assertThat(holding(status)).containsExactly("Available", "Degraded");
        assertThat(Announcement.between(healthy, status))
                .containsExactly(new Announcement(true, "ConfigRejected", "why"));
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
