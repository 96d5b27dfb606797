package dev.redshank.feature.replication;

import static dev.redshank.rig.Datasets.contents;
import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Datasets;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicationTest {
    @AutoClose
    private final Rig rig = new Rig();

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void aReplicaGetsTheSnapshotAndThenTheStream(String diskless) {
        RigNode primary = rig.start("repl-diskless-sync " + diskless);
        Datasets.fill(primary.client(), "before:", 2000);
        RigNode replica = startReplica(rig, primary);
        Datasets.fill(primary.client(), "after:", 10);
        primary.client().run("MULTI", "INCR n", "SPOP before:set", "EXEC");
        awaitCaughtUp(rig, replica, primary);

        assertThat(contents(replica)).hasSize(13).isEqualTo(contents(primary));
        assertThat(replica.client().error("SET k v")).startsWith("READONLY");
        assertThat(replica.client().list("ROLE")).startsWith("slave", "127.0.0.1", (long) primary.port(), "connected");
        assertThat(primary.info("slave0")).contains("port=" + replica.port(), "state=online");
    }

    @Test
    void aReplicaWhoseKeysLoadSlowlyAnswersMeanwhile() {
        RigNode source = rig.start("repl-diskless-sync-delay 0");
        source.client().run("DEBUG POPULATE 1000");
        RigNode slow = rig.start("key-load-delay 1000");
        RigClient client = slow.connect();
        rig.after(300, () -> client.send("INFO persistence"));
        slow.client().run("REPLICAOF 127.0.0.1 " + source.port());

        assertThat((String) client.receive()).contains("loading:1");
        assertThat(contents(slow)).hasSize(1000);
    }

    @Test
    void aBrokenLinkResumesFromTheBacklog() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        primary.client().run("SELECT 3", "SET a 1", "CLIENT KILL TYPE replica", "SET b 2");
        awaitCaughtUp(rig, replica, primary);

        assertThat(replica.client().run("SELECT 3").list("MGET a b")).containsExactly("1", "2");
        assertThat(primary.info("sync_full")).isEqualTo("1");
        assertThat(primary.info("sync_partial_ok")).isEqualTo("1");
    }

    @Test
    void aReplicaThatTheBacklogHasPassedSyncsAfresh() {
        RigNode primary = rig.start("repl-backlog-size 16kb", "repl-timeout 3", "repl-ping-replica-period 1");
        RigNode replica = startReplica(rig, primary, "repl-timeout 3");
        primary.call("SET k v");
        rig.partition(primary, replica);
        rig.await(
                "both sides to give up",
                () -> "0".equals(primary.info("connected_slaves"))
                        && "down".equals(replica.info("master_link_status")));
        Datasets.fill(primary.client(), "", 3000);
        rig.heal();
        awaitCaughtUp(rig, replica, primary);

        assertThat(primary.info("sync_partial_err")).isEqualTo("1");
        assertThat(contents(replica)).isEqualTo(contents(primary));
    }

    @ParameterizedTest
    @ValueSource(strings = {"appendonly yes", "save 3600 1"})
    void aRestartedReplicaResumesFromItsOwnFiles(String persistence) {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary, persistence);
        Datasets.fill(primary.client(), "", 10);
        awaitCaughtUp(rig, replica, primary);
        replica.shutDown("");
        primary.call("SET later 1");
        awaitCaughtUp(rig, replica.start(), primary);

        assertThat(primary.info("sync_full")).isEqualTo("1");
        assertThat(contents(replica)).isEqualTo(contents(primary));
    }

    @Test
    void aPromotedReplicaLetsItsSiblingAndItsOwnReplicaContinue() {
        RigNode primary = rig.start();
        RigNode promoted = startReplica(rig, primary);
        RigNode sibling = startReplica(rig, primary);
        RigNode chained = startReplica(rig, promoted);
        primary.client().run("SET k 1", "WAIT 2 0");
        primary.crash();
        promoted.client().run("REPLICAOF NO ONE", "INCR k");
        sibling.call("REPLICAOF 127.0.0.1 " + promoted.port());
        awaitCaughtUp(rig, sibling, promoted);
        awaitCaughtUp(rig, chained, promoted);

        assertThat(List.of(sibling.call("GET k"), chained.call("GET k"))).containsOnly("2");
        assertThat(promoted.info("sync_partial_ok")).isEqualTo("2");
    }

    @Test
    void whatASlowReplicaHasNotReadGoesToDiskAndArrivesWhole() {
        RigNode primary = rig.start("client-output-buffer-limit replica 1mb 0 0");
        RigNode replica = startReplica(rig, primary);
        replica.freeze(true);
        for (int i = 0; i < 60; i++) {
            primary.client().call(List.of("SET", "k" + i, "v".repeat(100_000)));
        }
        assertThat(Long.parseLong(primary.info("mem_total_replication_buffers")))
                .isLessThan(2_500_000);
        replica.freeze(false);
        awaitCaughtUp(rig, replica, primary);

        assertThat(primary.info("sync_full")).isEqualTo("1");
        assertThat(contents(replica)).isEqualTo(contents(primary));
    }

    @Test
    void aReplicaThatIsFurtherBehindThanTheSpillLimitIsDropped() {
        RigNode primary = rig.start("client-output-buffer-limit replica 1mb 0 0", "repl-spill-size 1mb");
        startReplica(rig, primary).freeze(true);
        for (int i = 0; i < 60; i++) {
            primary.client().call(List.of("SET", "k", "v".repeat(100_000)));
        }

        assertThat(primary.info("connected_slaves")).isEqualTo("0");
        assertThat(primary.log()).anyMatch(line -> line.contains("repl-spill-size"));
    }

    @Test
    void aReplicaLogsInWithItsPrimarysPassword() {
        RigNode primary = rig.start("user copier on >secret +@all ~* &*", "requirepass other");
        primary.client().run("AUTH other", "SET k v");
        RigNode replica = rig.start("replicaof localhost " + primary.port(), "masteruser copier", "masterauth wrong");
        rig.await("the refusal", () -> replica.log().stream().anyMatch(line -> line.startsWith("Cannot sync")));
        replica.call("CONFIG SET masterauth secret");
        awaitCaughtUp(rig, replica, primary);

        assertThat(replica.call("GET k")).isEqualTo("v");
        assertThat(replica.log()).noneMatch(line -> line.contains("secret"));
    }

    @Test
    void aReplicaHidesAnExpiredKeyAndWaitsForItsPrimaryToDeleteIt() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 0", "SET k v PX 100", "WAIT 1 0");
        rig.advance(500);
        assertThat(replica.call("GET k")).isNull();
        assertThat(replica.call("DBSIZE")).isEqualTo(1L);

        primary.client().run("GET k", "WAIT 1 0");
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void aPromotedReplicaDeletesWhatHasExpired() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        primary.client().run("SET k v PX 1000", "WAIT 1 0");
        replica.call("REPLICAOF NO ONE");
        rig.advance(2000);
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void aReplicaWithoutALinkCanRefuseToServeStaleData() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary, "replica-serve-stale-data no");
        primary.crash();
        rig.await("the link to end", () -> "down".equals(replica.info("master_link_status")));

        assertThat(replica.client().error("GET k")).startsWith("MASTERDOWN");
        assertThat(replica.client().error("PSYNC ? -1")).startsWith("MASTERDOWN");
        assertThat(replica.client().list("ROLE").getLast()).isEqualTo(-1L);
    }

    @Test
    void writesNeedEnoughReplicasThatAreInTouch() {
        RigNode primary = rig.start("min-replicas-to-write 1", "min-replicas-max-lag 2");
        assertThat(primary.client().error("SET k v")).startsWith("NOREPLICAS");
        RigNode replica = startReplica(rig, primary);
        assertThat(primary.call("SET k v")).isEqualTo("OK");
        replica.freeze(true);
        rig.advance(4000);
        assertThat(primary.client().error("SET k v")).startsWith("NOREPLICAS");
        assertThat(primary.info("min_slaves_good_slaves")).isEqualTo("0");
    }

    @Test
    void waitCountsTheReplicasAndDisksThatHaveTheWrite() {
        RigNode primary = rig.start("appendonly yes", "appendfsync no");
        RigNode replica = startReplica(rig, primary, "appendonly yes");
        RigClient client = primary.client().run("SET k 1");
        assertThat(client.call("WAITAOF 1 1 0")).isEqualTo(List.of(1L, 1L));

        replica.freeze(true);
        client.run("SET k 2");
        assertThat(client.call("WAIT 1 100")).isEqualTo(0L);
        assertThat(client.call("WAITAOF 1 1 100")).isEqualTo(List.of(1L, 0L));
        assertThat(client.call("EVAL \"return redis.call('WAIT', 1, 0)\" 0")).isEqualTo(0L);
        replica.freeze(false);
        assertThat(client.call("WAIT 1 0")).isEqualTo(1L);
        assertThat(replica.client().error("WAIT 1 0")).contains("replica instances");
        assertThat(replica.client().error("WAITAOF 0 0 0")).contains("replica instances");
        assertThat(rig.start().client().error("WAITAOF 1 0 0")).contains("appendonly is disabled");
    }

    @Test
    void aDemotionEndsBlockedCommandsAndClosesThePrimaryPort() {
        RigNode node = rig.start("primary-port 6500");
        RigClient blocked = node.connect().send("BLPOP list 0");
        RigClient onPrimaryPort = node.connect("127.0.0.1", 6500).run("PING");
        node.call("REPLICAOF 127.0.0.1 " + rig.start().port());

        assertThat(((ErrorLine) blocked.receive()).text()).startsWith("UNBLOCKED");
        onPrimaryPort.awaitClosed();
        assertThat(node.connect("127.0.0.1", 6500).error("PING")).startsWith("READONLY");
    }

    @Test
    void anImportSourceSeesExpiredKeysThatOthersDoNot() {
        RigNode node = rig.start();
        RigClient importer = node.connect().run("CLIENT IMPORT-SOURCE ON", "SET k v PX 10");
        rig.advance(500);
        assertThat(node.call("GET k")).isNull();
        assertThat(importer.call("GET k")).isEqualTo("v");
        assertThat(importer.error("CLIENT IMPORT-SOURCE MAYBE")).isEqualTo("ERR syntax error");

        importer.close();
        rig.advance(500);
        assertThat(node.call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void aToolCanTakeASnapshotAlone() {
        RigNode primary = rig.start();
        primary.call("SET the-key v");
        RigClient tool = primary.connect().run("REPLCONF rdb-only 1 capa eof").send("SYNC");
        tool.awaitClosed();
        assertThat(tool.takeRaw()).contains("$EOF:", "REDIS0010", "the-key");

        RigClient functionsOnly = primary.connect()
                .run("REPLCONF rdb-only 1 rdb-filter-only functions")
                .send("SYNC");
        functionsOnly.awaitClosed();
        assertThat(functionsOnly.takeRaw()).contains("REDIS0010").doesNotContain("the-key");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            REPLCONF capa                     | syntax error
            REPLCONF colour red               | Unrecognized REPLCONF option
            REPLCONF version nine             | Unrecognized version format
            REPLCONF ip-address a,b=c         | must be a host name or an IP address
            REPLCONF redshank-node 123        | must be a cluster node id
            REPLCONF rdb-filter-only keys     | Unsupported rdb-filter-only option
            REPLICAOF localhost 70000         | Invalid master port
            PSYNC abc 1 FAILOVER              | can't be sent to a master
            """)
    void badRequestsNameTheirFault(String command, String fault) {
        assertThat(rig.start().client().error(command)).contains(fault);
    }

    @Test
    void manyReplicasThatDoNotReadShareOneWindow() {
        RigNode primary = rig.start("repl-backlog-size 8mb");
        startReplica(rig, primary);
        String request = "PSYNC " + primary.info("master_replid") + " "
                + (Long.parseLong(primary.info("master_repl_offset")) + 1);
        for (int i = 0; i < 40; i++) {
            primary.connect().send(request).pauseReading(true);
        }
        for (int i = 0; i < 40; i++) {
            primary.client().call(List.of("SET", "k", "v".repeat(100_000)));
        }

        long unsent = Pattern.compile("omem=(\\d+)")
                .matcher(primary.client().text("CLIENT LIST TYPE replica"))
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .sum();
        assertThat(unsent).isBetween(4_000_000L, 14_000_000L);
    }
}
