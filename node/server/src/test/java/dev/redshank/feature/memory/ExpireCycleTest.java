package dev.redshank.feature.memory;

import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ExpireCycleTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void expiredKeysAreDeletedWithoutBeingRead() {
        play(rig.start(), """
                DEBUG SET-ACTIVE-EXPIRE 0
                SET a v PX 10
                SET b v EX 1000
                (400 ms pass)
                DBSIZE -> 2
                DEBUG SET-ACTIVE-EXPIRE 1
                (400 ms pass)
                DBSIZE -> 1
                INFO stats -> ...expired_keys:1...
                """);
    }

    @Test
    void aReplicaHidesAnExpiredKeyAndWaitsForItsPrimaryToDeleteIt() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 0", "SET k v PX 100");
        rig.advance(500);
        assertThat(replica.call("GET k")).isNull();
        assertThat(replica.call("DBSIZE")).isEqualTo(1L);

        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 1");
        rig.advance(500);
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void keysThatExpiredWhileTheNodeWasDownAreGoneAfterTheLoad() {
        RigNode node = rig.start();
        node.client().run("SET a v PX 100", "SET b v EX 1000", "SAVE");
        node.crash();
        rig.advance(200);
        assertThat(node.start().call("DBSIZE")).isEqualTo(1L);
    }

    @Test
    void aWritableReplicaDeletesItsOwnKeysAndNoOthers() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary, "replica-read-only no");
        replica.client().run("SET own v PX 100", "SET taken v PX 100");
        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 0", "SET taken v PX 200");

        rig.advance(1000);

        assertThat(replica.call("DBSIZE")).isEqualTo(1L);
        assertThat(replica.call("DEBUG OBJECT taken")).asString().startsWith("Value at");
        assertThat(replica.info("slave_expires_tracked_keys")).isEqualTo("0");
    }
}
