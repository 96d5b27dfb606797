package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RedirectionTest {
    @AutoClose
    private final Rig rig = new Rig();

    private RigNode owner;
    private RigNode other;
    private String key;
    private long slot;

    @BeforeEach
    void startCluster() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        owner = cluster.primary(0);
        other = cluster.primary(1);
        key = cluster.tagOf(0);
        slot = owner.client().number("CLUSTER KEYSLOT " + key);
    }

    @Test
    void askingLastsForOneCommandOrOneTransaction() {
        RigClient client = other.connect().run("CLUSTER SETSLOT " + slot + " IMPORTING " + RigCluster.id(owner));
        assertThat(client.run("ASKING").call("INCR " + key)).isEqualTo(1L);
        assertThat(client.error("INCR " + key)).startsWith("MOVED ");
        assertThat(client.run("ASKING", "MULTI", "INCR " + key, "INCR " + key).list("EXEC"))
                .containsExactly(2L, 3L);
        client.run("ASKING").error("NOSUCH");
        assertThat(client.error("INCR " + key)).startsWith("MOVED ");
    }

    @Test
    void execIsRedirectedIfItsSlotHasMovedSinceItWasQueued() {
        RigClient client = owner.connect().run("MULTI", "INCR " + key);
        moveSlot();
        assertThat(client.error("EXEC")).isEqualTo("MOVED " + slot + " 127.0.0.1:" + other.port());
        assertThat(client.error("EXEC")).isEqualTo("ERR EXEC without MULTI");
    }

    @Test
    void onlyTheClientsThatAreBlockedOnAMovedSlotAreRedirected() {
        RigClient blocked = owner.connect().send("BLPOP " + key + " 0");
        RigClient staying = owner.connect().send("BLPOP bar 0");
        moveSlot();
        assertThat(blocked.receive()).isEqualTo(new ErrorLine("MOVED " + slot + " 127.0.0.1:" + other.port()));
        assertThat(staying.isSilentFor(200)).isTrue();
    }

    @Test
    void aChangeToTheClusterIsAnsweredOnlyOnceItIsStored() {
        owner.setDisk(RigNode.DiskState.STALLED);
        RigClient client = owner.connect().send("CLUSTER DELSLOTS " + slot);
        assertThat(client.isSilentFor(100)).isTrue();
        owner.setDisk(RigNode.DiskState.WORKING);
        assertThat(client.receive()).isEqualTo("OK");
    }

    private void moveSlot() {
        String command = "CLUSTER SETSLOT " + slot + " NODE " + RigCluster.id(other);
        other.client().run("CLUSTER SETSLOT " + slot + " IMPORTING " + RigCluster.id(owner), command);
        owner.client().run(command);
    }
}
