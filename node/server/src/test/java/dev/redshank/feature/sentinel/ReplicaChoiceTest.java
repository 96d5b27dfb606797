package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.DOWN_AFTER_MS;
import static dev.redshank.simulation.sentinel.Deployment.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.platform.CloseCause;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Which replica the sentinels promote. */
class ReplicaChoiceTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 3);
    private final RigNode primary = deployment.servers().getFirst();
    private final List<RigNode> replicas = deployment.servers().subList(1, 4);

    @Test
    void promotesByPriorityBeforeOffset() {
        configure(replicas.get(0), "replica-priority 0");
        configure(replicas.get(2), "replica-priority 10");
        deployment.start();
        writeWithout(replicas.subList(2, 3));

        assertThat(deployment.failOver()).isSameAs(replicas.get(2));
        assertThat(replicas)
                .allSatisfy(replica -> assertThat(replica.call("GET k")).isNull());
    }

    @Test
    void promotesByOffsetBeforeRunId() {
        deployment.start();
        List<RigNode> byId = replicasByRunId();
        writeWithout(byId.subList(0, 2));

        assertThat(deployment.failOver()).isSameAs(byId.get(2));
        assertThat(replicas)
                .allSatisfy(replica -> assertThat(replica.call("GET k")).isEqualTo("v"));
    }

    @Test
    void promotesTheSmallestRunIdAmongEquals() {
        deployment.start();

        assertThat(deployment.failOver()).isSameAs(replicasByRunId().getFirst());
    }

    @Test
    void promotesNoReplicaWithPriorityZeroOrThatWasCutOffLongBefore() {
        configure(replicas.get(0), "replica-priority 0");
        configure(replicas.get(1), "replica-priority 0");
        deployment.start();
        writeWithout(replicas.subList(2, 3));
        rig.advance(15 * DOWN_AFTER_MS);

        primary.crash();
        rig.advance(30_000);

        assertThat(deployment.anySaw("-failover-abort-no-good-slave")).isTrue();
        assertThat(deployment.primaries()).isEmpty();
    }

    @Test
    void breaksALoopOfStaleReplicasInFavourOfTheMostData() {
        deployment.start();
        writeWithout(replicas);
        rig.advance(15 * DOWN_AFTER_MS);

        primary.client().run("REPLICAOF " + replicas.getFirst().ip() + " 6379");
        rig.heal();
        deployment.converge();

        assertThat(deployment.primaries()).containsExactly(primary);
        assertThat(replicas)
                .allSatisfy(replica -> assertThat(replica.call("GET k")).isEqualTo("v"));
    }

    private void writeWithout(List<RigNode> cutOff) {
        cutOff.forEach(replica -> rig.faults().reject(replica, primary, CloseCause.Kind.OTHER));
        primary.client().run("SET k v");
        rig.advance(1000);
    }

    private List<RigNode> replicasByRunId() {
        return replicas.stream()
                .sorted(Comparator.comparing(replica -> replica.info("run_id")))
                .toList();
    }
}
