package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** kill -9 on either side of an atomic move. The simulator tries many more instants than real processes can. */
class AtomicMigrationCrashIT {
    @RegisterExtension
    final Servers servers = new Servers();

    @Test
    void aHandOverOutlivesBothOfItsPrimaries() {
        List<Server> nodes = Clusters.ours(servers, 3, 5);
        Server source = nodes.get(0);
        Server target = nodes.get(1);
        Server sourceReplica = nodes.get(3);
        Server targetReplica = nodes.get(4);
        int slot = Moves.slotOf(source, "{b}");
        Moves.fill(source, "{b}", 1000, "value");
        Map<String, String> expected = Moves.contents(source);

        // The source pauses, and then waits for its replica to confirm that it has given the slot up.
        Moves.stall(targetReplica);
        Moves.start(source, target, slot, slot);
        Moves.awaitState(source, "replicating");
        long confirmations = confirmationsFrom(sourceReplica);
        eventually(() -> assertThat(confirmationsFrom(sourceReplica)).isGreaterThan(confirmations + 1));
        Moves.stall(sourceReplica);
        Moves.release(targetReplica);
        Moves.awaitState(target, "failover-requested");
        source.kill();
        Moves.release(sourceReplica);

        // Its successor finishes the move or, if it never got the record, keeps the slot.
        Clusters.awaitPrimary(sourceReplica);
        eventually(() -> assertThat(Moves.latest(target).get("state").text()).isIn("success", "failed"));
        boolean moved = Moves.outcome(target).equals("success");
        awaitOnlyOwner(moved ? target : sourceReplica, moved ? sourceReplica : target, expected);
        if (!moved) {
            Moves.move(sourceReplica, target, slot, slot);
        }

        // The target's replica had every key before the target had the slot.
        target.kill();
        Clusters.awaitPrimary(targetReplica);
        awaitOnlyOwner(targetReplica, sourceReplica, expected);
    }

    @Test
    void aRestartDropsHalfImportedKeysAndKeepsWhatWasHandedOver() {
        List<Server> nodes = Clusters.ours(servers, 2, 3);
        Server source = nodes.get(0);
        Server target = nodes.get(1);
        int slot = Moves.slotOf(source, "{b}");
        Moves.fill(source, "{b}", 1000, "value");
        Map<String, String> expected = Moves.contents(source);
        Moves.stall(nodes.get(2));
        Moves.start(source, target, slot, slot);
        Moves.awaitState(source, "replicating");
        eventually(() -> assertThat(target.call("CLUSTER", "GETSLOTMIGRATIONS").toString())
                .contains("waiting-for-paused"));
        Clusters.ok(target, "SAVE");
        target.kill();
        assertThat(Moves.outcome(source)).startsWith("failed");
        Moves.release(nodes.get(2));

        target.withArguments(Clusters.arguments("--appendonly", "yes", "--appendfsync", "no"))
                .start();
        assertThat(target.call("DBSIZE").number()).isZero();
        assertThat(target.call("CLUSTER", "NODES").text()).doesNotContain("-<-");
        Clusters.awaitAgreement(nodes);
        eventually(() -> Moves.start(source, target, slot, slot));
        assertThat(Moves.outcome(source)).isEqualTo("success");

        target.kill();
        target.start();
        awaitOnlyOwner(target, source, expected);
    }

    /** A replica repeats what it holds ten times a second, and sends few other private messages. */
    private static long confirmationsFrom(Server replica) {
        return Long.parseLong(Clusters.info(replica, "cluster_stats_messages_module_sent"));
    }

    private static void awaitOnlyOwner(Server owner, Server other, Map<String, String> expected) {
        eventually(() -> assertThat(Moves.contents(owner)).isEqualTo(expected));
        eventually(() -> assertThat(other.call("GET", "{b}1").toString()).endsWith(owner.address()));
        assertThat(other.call("DBSIZE").number()).isZero();
        Clusters.ok(owner, "SET", "{b}1", "value1");
    }
}
