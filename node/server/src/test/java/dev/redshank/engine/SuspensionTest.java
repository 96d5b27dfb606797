package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SuspensionTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aClientThatWaitsForTheDiskCannotBeUnblockedOrReleasedByADemotion() {
        RigNode node = rig.start();
        RigClient saver = node.connect();
        long id = saver.number("CLIENT ID");
        node.setDisk(RigNode.DiskState.STALLED);
        assertThat(saver.send("SAVE").isSilentFor(50)).isTrue();
        assertThat(node.client().run("REPLICAOF 127.0.0.1 1").call("CLIENT UNBLOCK " + id))
                .isEqualTo(0L);
        node.setDisk(RigNode.DiskState.WORKING);
        assertThat(saver.receive()).isEqualTo("OK");
    }

    @Test
    void workThatEndsAfterItsClientHasGoneAnswersNobody() {
        RigNode node = rig.start();
        RigClient saver = node.connect();
        long id = saver.number("CLIENT ID");
        node.setDisk(RigNode.DiskState.STALLED);
        assertThat(saver.send("CONFIG REWRITE").isSilentFor(50)).isTrue();
        assertThat(node.call("CLIENT KILL ID " + id)).isEqualTo(1L);
        assertThat(node.call("CLIENT UNBLOCK " + id)).isEqualTo(0L);
        node.setDisk(RigNode.DiskState.WORKING);
        assertThat(saver.isSilentFor(50)).isTrue();
        assertThat(node.info("blocked_clients")).isEqualTo("0");
    }

    @Test
    void aFailureOfOffloadedWorkIsTheReply() {
        RigNode node = rig.start();
        node.setDisk(RigNode.DiskState.FULL);
        assertThat(node.client().error("CONFIG REWRITE")).endsWith("No space left on device");
    }

    @Test
    void inATransactionOffloadedWorkIsDoneAtOnce() {
        RigNode node = rig.start();
        node.setDisk(RigNode.DiskState.STALLED);
        assertThat(node.client()
                        .run("CONFIG SET hz 77", "MULTI", "CONFIG REWRITE")
                        .list("EXEC"))
                .containsExactly("OK");
        assertThat(node.read(RigNode.CONFIG_FILE)).contains("hz 77");
    }
}
