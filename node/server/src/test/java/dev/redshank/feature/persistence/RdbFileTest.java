package dev.redshank.feature.persistence;

import static dev.redshank.rig.Datasets.contents;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.config.StartupException;
import dev.redshank.rig.Datasets;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RdbFileTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aSnapshotShowsTheInstantAtWhichItBegan() {
        RigNode node = rig.start("rdbcompression no");
        Datasets.fill(node.client(), "", 300);
        node.call("DEBUG POPULATE 8000 key 1000");
        Map<String, Object> before = contents(node);
        node.setDisk(RigNode.DiskState.STALLED);
        assertThat(node.call("BGSAVE")).isEqualTo("Background saving started");
        node.client().run("PING", "DEL list key:1 key:7000", "SADD set more", "SET new 1");
        assertThat(node.client().error("BGSAVE")).contains("already in progress");
        node.setDisk(RigNode.DiskState.WORKING);
        rig.await("the save", () -> "1".equals(node.info("rdb_saves")));

        assertThat(contents(node.restart())).isEqualTo(before);
    }

    @Test
    void aSaveRuleWaitsForBothItsTimeAndItsChanges() {
        RigNode node = rig.start("save 5 2");
        node.call("SET a 1");
        rig.advance(6000);
        assertThat(node.file("dump.rdb")).doesNotExist();
        node.call("SET b 1");
        rig.advance(300);
        assertThat(node.info("rdb_changes_since_last_save")).isEqualTo("0");
        assertThat(node.call("LASTSAVE")).isEqualTo(rig.unixMs() / 1000);

        node.client().run("MSET c 1 d 1");
        rig.advance(3000);
        assertThat(node.info("rdb_saves")).isEqualTo("1");
    }

    @Test
    void aFailedSaveKeepsTheOldFileAndStopsWritesUntilOneSucceeds() {
        RigNode node = rig.start("save 3600 1");
        node.client().run("SET k old", "SAVE", "SET k new");
        String saved = node.read("dump.rdb");
        node.setDisk(RigNode.DiskState.FULL);
        assertThat(node.client().error("SAVE")).contains("No space left on device");
        assertThat(node.client().error("SET k newer")).startsWith("MISCONF");
        assertThat(node.read("dump.rdb")).isEqualTo(saved);

        node.setDisk(RigNode.DiskState.WORKING);
        rig.await("the retry", () -> "ok".equals(node.info("rdb_last_bgsave_status")));
        assertThat(node.call("SET k newer")).isEqualTo("OK");
    }

    @Test
    void savesAndTheirRetriesDoNotWaitForAWallClockThatHasGoneBack() {
        RigNode node = rig.start("save 1 1");
        node.setDisk(RigNode.DiskState.FULL);
        node.clock().step(-3_600_000);
        node.call("SET k v");
        rig.await("the save to fail", () -> "err".equals(node.info("rdb_last_bgsave_status")));

        node.clock().step(-3_600_000);
        node.setDisk(RigNode.DiskState.WORKING);
        rig.await("a write", () -> "OK".equals(node.call("SET k w")));
    }

    @Test
    void flushedKeysDoNotComeBackAtARestart() {
        RigNode node = rig.start("save 3600 1");
        node.client().run("SET k v", "SAVE", "FLUSHALL");
        rig.advance(100);
        assertThat(node.restart().call("DBSIZE")).isEqualTo(0L);
    }

    @Test
    void keysThatExpiredWhileTheNodeWasDownAreDropped() {
        RigNode node = rig.start();
        node.client().run("SET k v PX 100", "SET kept v", "SAVE");
        node.crash();
        rig.advance(200);
        assertThat(node.start().call("DBSIZE")).isEqualTo(1L);
    }

    @Test
    void aDamagedFileStopsTheStartAndIsLeftAlone() {
        RigNode node = rig.start();
        node.client().run("SET k some-value", "SAVE");
        node.crash();
        String damaged = node.read("dump.rdb").replace("some-value", "some-va1ue");
        node.write("dump.rdb", damaged);

        assertThatThrownBy(node::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll("dump.rdb", "checksum");
        assertThat(node.read("dump.rdb")).isEqualTo(damaged);
    }

    @ParameterizedTest
    @CsvSource({"auto, REDIS0012", "redis, REDIS0012", "valkey, VALKEY080"})
    void aNewerFormatIsUsedOnlyForFieldsThatExpire(String dialect, String header) {
        RigNode node = rig.start("rdb-dialect " + dialect);
        node.client().run("HSET h f v", "SAVE");
        assertThat(node.read("dump.rdb")).startsWith("REDIS0010");
        node.client().run("HEXPIRE h 1000 FIELDS 1 f", "SAVE");
        assertThat(node.read("dump.rdb")).startsWith(header);
    }

    @Test
    void dataThatCameFromValkeyKeepsValkeysFormatAcrossRestarts() {
        RigNode node = rig.create()
                .write("dump.rdb", "REDIS0011\u00fa\nvalkey-ver\u00058.0.0\u00ff" + "\0".repeat(8))
                .start();
        node.client().run("SAVE");
        node.restart().client().run("HSETEX h EX 1000 FIELDS 1 f v", "SAVE");
        assertThat(node.read("dump.rdb")).startsWith("VALKEY080");
    }

    @Test
    void aReloadKeepsTheDataUnlessItSkipsTheSave() {
        RigNode node = rig.start();
        Datasets.fill(node.client(), "", 10);
        Map<String, Object> before = contents(node);
        node.client().run("DEBUG RELOAD", "SET unsaved 1", "DEBUG RELOAD NOSAVE");
        assertThat(contents(node)).isEqualTo(before);
    }

    @Test
    void aFileOfALaterVersionOpensUntilATypeIsUnknown() {
        // A checksum of zeros is not checked. Opcode 247 starts a module's auxiliary record, which ends with a zero.
        String moduleRecord = "\367\201" + "\105\342\122\070\337\221\054\003" + "\2\2" + "\2\7" + "\0";
        String start = "REDIS0099" + moduleRecord + "\376\0" + "\0\1k\1v";
        String end = "\377" + "\0".repeat(8);

        assertThat(rig.create().write("dump.rdb", start + end).start().call("GET k"))
                .isEqualTo("v");
        assertThatThrownBy(rig.create().write("dump.rdb", start + "\70\5novel\0" + end)::start)
                .hasMessageContainingAll("the key \"novel\"", "type 56");
    }
}
