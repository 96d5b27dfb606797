package dev.redshank.feature.replication;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A replica gives up its data only to a source that has all of it, or on an administrator's word. */
class SyncGuardTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigNode primary = rig.start();
    private final RigNode replica = startReplica(rig, primary);

    @Test
    void aPrimaryThatRestartsEmptyIsRefusedUntilItIsNamedAgain() {
        primary.client().run("SET k v", "WAIT 1 0");
        primary.restart();
        awaitRefusal("source_behind");
        assertThat(replica.call("GET k")).isEqualTo("v");

        replica.call("REPLICAOF 127.0.0.1 " + primary.port());
        awaitCaughtUp(rig, replica, primary);
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void aPrimaryThatRestartsFromAnOlderSnapshotIsRefused() {
        primary.client().run("SET k old", "SAVE", "SET k new", "WAIT 1 0");
        primary.restart().client().run("MSET later writes make up for nothing");
        awaitRefusal("source_behind");
        assertThat(replica.call("GET k")).isEqualTo("new");
    }

    @Test
    void aPrimaryThatRestartsWithEverythingIsFollowed() {
        primary.client().run("SET k v", "WAIT 1 0");
        primary.shutDown("SAVE");
        primary.start().call("SET later 1");
        awaitCaughtUp(rig, replica, primary);
        assertThat(replica.client().list("MGET k later")).containsExactly("v", "1");
    }

    @Test
    void theGuardCanBeTurnedOff() {
        replica.call("CONFIG SET replica-protect-data no");
        primary.client().run("SET k v", "WAIT 1 0");
        awaitCaughtUp(rig, replica, primary.restart());
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void aReplicaThatCannotApplyAWriteCannotBePromotedUntilItHasSyncedAgain() {
        replica.client().run("CONFIG SET replica-read-only no", "SET k string");
        primary.call("RPUSH k element");
        awaitRefusal("apply_failed");
        assertThat(replica.info("master_sync_failed_command")).isEqualTo("rpush");
        assertThat(replica.info("slave_priority")).isEqualTo("0");
        assertThat(replica.client().error("REPLICAOF NO ONE")).contains("could not apply");

        awaitCaughtUp(rig, replica, primary);
        assertThat(replica.call("LRANGE k 0 -1")).isEqualTo(List.of("element"));
        assertThat(replica.call("REPLICAOF NO ONE")).isEqualTo("OK");
    }

    @Test
    void aReplicaThatCannotUseASnapshotAsksForTheNextEverLater() {
        primary.client().run("CONFIG SET repl-diskless-sync-delay 0", "SELECT 5", "SET k v", "CONFIG RESETSTAT");
        RigNode small = rig.start("databases 2", "replicaof 127.0.0.1 " + primary.port());

        rig.advance(120_000);
        assertThat(Long.parseLong(primary.info("sync_full"))).isBetween(5L, 12L);

        primary.client().run("FLUSHALL", "SELECT 0", "SET k v");
        small.client().run("CONFIG SET replica-protect-data no");
        rig.advance(2000);
        assertThat(small.call("GET k")).isEqualTo("v");
    }

    private void awaitRefusal(String reason) {
        rig.await("the replica to refuse", () -> reason.equals(replica.info("master_sync_refusal")));
    }
}
