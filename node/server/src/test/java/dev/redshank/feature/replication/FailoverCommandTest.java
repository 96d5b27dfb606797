package dev.redshank.feature.replication;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailoverCommandTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigNode primary = rig.start();
    private final RigNode replica = startReplica(rig, primary);

    @Test
    void theRolesAreSwappedAndAHeldWriteIsRefusedInsteadOfLost() {
        primary.client().run("SET k 1", "FAILOVER");
        RigClient writer = primary.connect().send("SET k 2");
        awaitCaughtUp(rig, primary, replica);

        assertThat(((ErrorLine) writer.receive()).text()).startsWith("READONLY");
        assertThat(replica.call("INCR k")).isEqualTo(2L);
        assertThat(replica.info("sync_full")).isEqualTo("0");
    }

    @Test
    void itGivesUpWhenNoReplicaCatchesUpInTime() {
        replica.freeze(true);
        primary.client().run("SET k 1", "FAILOVER TIMEOUT 200");
        assertThat(primary.info("master_failover_state")).isEqualTo("waiting-for-sync");
        assertThat(primary.call("INCR k")).isEqualTo(2L);
        assertThat(primary.info("master_failover_state")).isEqualTo("no-failover");
    }

    @Test
    void aForcedOneCanBeAborted() {
        replica.freeze(true);
        RigClient client =
                primary.client().run("SET k 1", "FAILOVER TO 127.0.0.1 " + replica.port() + " FORCE TIMEOUT 50");
        assertThat(client.error("FAILOVER")).contains("already in progress");
        assertThat(client.error("REPLICAOF NO ONE")).contains("while failing over");
        assertThat(primary.connect().error("SYNC")).contains("while failing over");
        rig.await("the demotion", () -> "failover-in-progress".equals(primary.info("master_failover_state")));

        client.run("FAILOVER ABORT");
        assertThat(client.call("INCR k")).isEqualTo(2L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            FAILOVER ABORT               | is not in progress
            FAILOVER TIMEOUT 0           | must be greater than 0
            FAILOVER FORCE               | requires both a timeout and target
            FAILOVER TO 127.0.0.1 1      | is not a replica
            FAILOVER SOON                | syntax error
            """)
    void badRequestsNameTheirFault(String command, String fault) {
        assertThat(primary.client().error(command)).contains(fault);
    }

    @Test
    void itNeedsAPrimaryWithAReplica() {
        assertThat(replica.client().error("FAILOVER")).contains("when server is a replica");
        assertThat(rig.start().client().error("FAILOVER")).contains("requires connected replicas");
    }
}
