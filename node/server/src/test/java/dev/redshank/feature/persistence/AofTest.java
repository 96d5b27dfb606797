package dev.redshank.feature.persistence;

import static dev.redshank.rig.Datasets.contents;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.resp.Resp;
import dev.redshank.rig.Datasets;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AofTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String INCREMENT = "appendonlydir/appendonly.aof.1.incr.aof";
    private static final String MANIFEST = "appendonlydir/appendonly.aof.manifest";

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec", "no"})
    void aWriteIsAnsweredOnlyOnceKillingTheProcessCannotLoseIt(String fsync) {
        RigNode node = rig.start("appendonly yes", "appendfsync " + fsync);
        node.setDisk(RigNode.DiskState.STALLED);
        RigClient writer = node.connect().send("SET k v");
        assertThat(writer.isSilentFor(500)).isTrue();
        node.setDisk(RigNode.DiskState.WORKING);
        assertThat(writer.receive()).isEqualTo("OK");
        assertThat(node.restart().call("GET k")).isEqualTo("v");
    }

    @Test
    void whatANodeHasLoadedOutlastsAPowerCutThoughItsLastRunHadNotSyncedIt() {
        RigNode node = rig.start("appendonly yes", "appendfsync no");
        for (long round = 1; round <= 5; round++) {
            node.call("INCR k");
            assertThat(node.restart("--appendfsync", "always").call("GET k")).isEqualTo(Long.toString(round));
            node.cutPower();
            assertThat(node.start().call("GET k")).isEqualTo(Long.toString(round));
        }
    }

    @Test
    void whenEveryWriteIsSyncedAReadWaitsForTheWriteThatItShows() {
        RigNode node = rig.start("appendonly yes", "appendfsync always");
        node.setDisk(RigNode.DiskState.STALLED);
        node.connect().send("SET k v");
        rig.advance(5);
        assertThat(node.connect().send("GET k").isSilentFor(500)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void aRewriteKeepsEverythingAndRemovesTheOldFiles(String rdbBase) {
        RigNode node = rig.start("appendonly yes", "aof-use-rdb-preamble " + rdbBase, "aof-timestamp-enabled yes");
        Datasets.fill(node.client(), "before:", 4000);
        node.client()
                .run(
                        "FUNCTION LOAD \"#!lua name=lib\\nredis.register_function('f', function() return 7 end)\"",
                        "BGREWRITEAOF");
        Datasets.fill(node.client(), "during:", 10);
        rig.advance(1000);
        node.call("SET after 1");
        rig.await("the rewrite", () -> "2".equals(node.info("aof_rewrites")));
        Map<String, Object> before = contents(node);

        assertThat(node.file(INCREMENT)).doesNotExist();
        assertThat(node.read("appendonlydir/appendonly.aof.2.incr.aof")).contains("#TS:");
        assertThat(contents(node.restart())).isEqualTo(before);
        assertThat(node.call("FCALL f 0")).isEqualTo(7L);
    }

    @Test
    void aFileThatHasOutgrownItsBaseIsRewritten() {
        RigNode node = rig.start("appendonly yes", "auto-aof-rewrite-min-size 10kb");
        for (int i = 0; i < 20; i++) {
            node.call("SET k " + "v".repeat(1000));
        }
        rig.await("the rewrite", () -> "2".equals(node.info("aof_rewrites")));
        assertThat(Long.parseLong(node.info("aof_current_size"))).isLessThan(10_000);
    }

    @Test
    void turningItOnKeepsTheKeysThatWereThere() {
        RigNode node = rig.start();
        node.client().run("SET before 1", "CONFIG SET appendonly yes", "SET after 2");
        rig.await("the first rewrite", () -> "1".equals(node.info("aof_rewrites")));
        node.client().run("DEBUG LOADAOF", "CONFIG SET appendonly no", "SET unlogged 3");
        rig.advance(10);
        assertThat(node.restart("--appendonly", "yes").client().list("MGET before after unlogged"))
                .containsExactly("1", "2", null);
    }

    @Test
    void startingWithItOnTakesOverTheRdbFile() {
        RigNode node = rig.start();
        node.client().run("SET k v", "SAVE");
        assertThat(node.restart("--appendonly", "yes").call("GET k")).isEqualTo("v");
        assertThat(node.read(MANIFEST)).contains("base.rdb");
    }

    @Test
    void aSingleFileFromAnOlderRedisIsLoaded() {
        RigNode node = rig.create("appendonly yes")
                .write("appendonly.aof", command("SET", "k", "v"))
                .start();
        assertThat(node.restart().call("GET k")).isEqualTo("v");
    }

    @Test
    void anUnfinishedTransactionAtTheEndIsCutOff() {
        RigNode node = crashedWith(command("MULTI") + command("SET", "k", "unfinished") + "*1\r\n$4\r\nEX");
        assertThatThrownBy(() -> node.start("--aof-load-truncated", "no"))
                .hasMessageContaining("redshank check --repair");

        assertThat(node.start().call("GET k")).isEqualTo("v");
        assertThat(node.read(INCREMENT)).doesNotContain("unfinished");
    }

    @Test
    void aCommandThatFailsStopsTheStartUnlessItMayBeSkipped() {
        RigNode node = crashedWith(command("RPUSH", "k", "x") + command("SET", "later", "1"));
        assertThatThrownBy(node::start)
                .hasMessageContainingAll("rpush failed with WRONGTYPE", "aof-skip-failed-commands");
        assertThat(node.start("--aof-skip-failed-commands", "yes").call("GET later"))
                .isEqualTo("1");
    }

    @Test
    void damageInTheMiddleStopsTheStart() {
        assertThatThrownBy(crashedWith(command("NOSUCH", "k"))::start).hasMessageContaining("no command \"NOSUCH\"");
        assertThatThrownBy(crashedWith("garbage\r\n" + command("SET", "a", "b"))::start)
                .hasMessageContaining("no command starts here");
    }

    @Test
    void filesWithoutTheirManifestAreNotReplaced() throws IOException {
        RigNode node = crashedWith("");
        Files.delete(node.file(MANIFEST));
        assertThatThrownBy(node::start).hasMessageContaining("it is missing, although the AOF's files are there");
    }

    @Test
    void aFullDiskStopsWritesAndLosesNoneThatWasTaken() {
        RigNode node = rig.start("appendonly yes");
        node.setDisk(RigNode.DiskState.FULL);
        assertThat(node.call("SET taken 1")).isEqualTo("OK");
        assertThat(node.client().error("SET refused 1")).startsWith("MISCONF").contains("No space left on device");

        node.setDisk(RigNode.DiskState.WORKING);
        rig.await("the disk to recover", () -> "ok".equals(node.info("aof_last_write_status")));
        assertThat(node.restart().client().list("MGET taken refused")).containsExactly("1", null);
    }

    @Test
    void whenEveryWriteIsSyncedAFullDiskNeverAnswersOk() {
        RigNode node = rig.start("appendonly yes", "appendfsync always");
        node.setDisk(RigNode.DiskState.FULL);
        RigClient writer = node.connect();
        assertThat(writer.error("SET k v")).contains("may or may not last");
        writer.awaitClosed();
    }

    @Test
    void aRewriteThatFailsIsTriedAgain() {
        RigNode node = rig.start();
        node.setDisk(RigNode.DiskState.FULL);
        node.client().run("SET k v", "CONFIG SET appendonly yes");
        rig.await("the failure", () -> "err".equals(node.info("aof_last_bgrewrite_status")));
        node.setDisk(RigNode.DiskState.WORKING);
        rig.await("the next try", () -> "ok".equals(node.info("aof_last_bgrewrite_status")));
        assertThat(node.restart("--appendonly", "yes").call("GET k")).isEqualTo("v");
    }

    @Test
    void aTurnThatLogsSeveralBatchesIsWrittenAndAnswered() {
        RigNode node = rig.start("appendonly yes", "auto-aof-rewrite-percentage 0");

        node.client().run("EVAL \"for i = 1, 12 do redis.call('set', 'k', ('v'):rep(5e5)) end\" 0", "SET later v");

        assertThat(node.restart().call("DBSIZE")).isEqualTo(2L);
    }

    /** A stopped node whose AOF sets k to v, and then has this tail. */
    private RigNode crashedWith(String tail) {
        RigNode node = rig.start("appendonly yes");
        node.call("SET k v");
        node.crash();
        return node.write(INCREMENT, node.read(INCREMENT) + tail);
    }

    private static String command(String... words) {
        return new String(Resp.command(words), ISO_8859_1);
    }
}
