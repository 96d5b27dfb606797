package dev.redshank.feature.admin;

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

class ShutdownTest {
    @AutoClose
    private final Rig rig = new Rig();

    @ParameterizedTest
    @CsvSource({
        "save 3600 1, '', v",
        "save 3600 1, NOSAVE, ",
        "hz 10, '', ",
        "hz 10, SAVE NOW, v",
        "appendonly yes, NOSAVE, v"
    })
    void theOptionsAndDirectivesDecideWhatIsSaved(String directive, String options, String afterwards) {
        RigNode node = rig.start(directive);
        node.call("SET k v");
        node.shutDown(options);
        assertThat(node.exitStatus()).isZero();
        assertThat(node.start().call("GET k")).isEqualTo(afterwards);
    }

    @Test
    void aNodeThatCannotSaveKeepsRunningUnlessItIsForced() {
        RigNode node = rig.start();
        node.setDisk(RigNode.DiskState.FULL);
        assertThat(node.client().error("SHUTDOWN SAVE")).contains("Errors trying to SHUTDOWN");
        assertThat(node.call("SET k v")).isEqualTo("OK");
        node.shutDown("SAVE FORCE");
    }

    @Test
    void itWaitsForAReplicaThatIsBehindAndCanBeAborted() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        replica.freeze(true);
        primary.call("SET k v");
        RigClient asker = primary.connect().send("SHUTDOWN");
        assertThat(asker.isSilentFor(3000)).isTrue();
        assertThat(primary.call("SHUTDOWN ABORT")).isEqualTo("OK");
        assertThat(asker.receive()).isInstanceOf(ErrorLine.class);

        primary.shutDown("");
        assertThat(primary.log()).contains("Stopping although a replica lacks the latest writes");
    }

    @Test
    void badOptionsAreRefused() {
        RigClient client = rig.start().client();
        assertThat(client.error("SHUTDOWN SAVE NOSAVE")).isEqualTo("ERR syntax error");
        assertThat(client.error("SHUTDOWN LATER")).isEqualTo("ERR syntax error");
        assertThat(client.error("SHUTDOWN ABORT")).contains("No shutdown in progress");
        assertThat(client.error("CONFIG SET shutdown-on-sigterm 'save nosave'")).contains("simultaneously");
    }
}
