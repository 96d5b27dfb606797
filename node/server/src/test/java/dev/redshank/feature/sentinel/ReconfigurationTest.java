package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.FAILOVER_TIMEOUT_MS;
import static dev.redshank.simulation.sentinel.Deployment.configure;
import static dev.redshank.simulation.sentinel.Deployment.saw;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the sentinels point the other servers at a new primary. */
class ReconfigurationTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 3);
    private final RigNode primary = deployment.servers().getFirst();
    private final List<RigNode> replicas = deployment.servers().subList(1, 4);

    @Test
    void demotesTheOldPrimaryWhenItReturns() {
        deployment.start();
        RigNode promoted = deployment.failOver();
        promoted.client().run("SET k v");

        deployment.start();

        assertThat(primary.info("master_host")).isEqualTo(promoted.ip());
        assertThat(primary.call("GET k")).isEqualTo("v");
        assertThat(primary.read(RigNode.CONFIG_FILE)).contains("replicaof " + promoted.ip() + " 6379");
        assertThat(deployment.anySaw("+convert-to-slave slave 127.0.0.11:6379")).isTrue();
        assertThat(deployment.promotions()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void repointsParallelSyncsReplicasAtATime(int parallelSyncs) {
        deployment.configureSentinels("sentinel parallel-syncs main " + parallelSyncs);
        deployment.start();

        deployment.failOver();

        assertThat(leader().log().stream()
                        .takeWhile(event -> !event.startsWith("+slave-reconf-done"))
                        .filter(event -> event.startsWith("+slave-reconf-sent")))
                .hasSize(parallelSyncs);
    }

    @Test
    void endsAFailoverWhoseReplicasSyncForTooLong() {
        int keys = 100;
        configure(replicas.getFirst(), "repl-backlog-size 16kb");
        deployment.start();
        // These replicas miss more than the backlog holds, so each must load a snapshot.
        for (RigNode replica : replicas.subList(1, 3)) {
            replica.client().run("CONFIG SET key-load-delay " + 3 * FAILOVER_TIMEOUT_MS * 1000 / keys);
            rig.partition(replica, primary);
        }
        for (int i = 0; i < keys; i++) {
            primary.client().run("SET key" + i + " " + "v".repeat(2000));
        }

        deployment.failOver();

        assertThat(saw(leader(), "+failover-end-for-timeout")).isTrue();
        assertThat(saw(leader(), "+slave-reconf-sent-be")).isTrue();
        assertThat(replicas)
                .allSatisfy(
                        replica -> assertThat(replica.client().number("DBSIZE")).isEqualTo(keys));
    }

    @Test
    void replacesAPrimaryThatSomeoneMadeAReplica() {
        deployment.start();

        primary.client().run("REPLICAOF 127.0.0.99 6379");
        deployment.converge();

        assertThat(deployment.primaries()).doesNotContain(primary);
        assertThat(deployment.anySaw("+fix-slave-config slave 127.0.0.11:6379")).isTrue();
    }

    private RigNode leader() {
        return deployment.sentinels().stream()
                .filter(sentinel -> saw(sentinel, "+elected-leader"))
                .findAny()
                .orElseThrow();
    }
}
