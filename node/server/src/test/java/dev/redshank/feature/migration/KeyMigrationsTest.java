package dev.redshank.feature.migration;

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
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class KeyMigrationsTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigNode source = rig.start();
    private final RigNode target = rig.start();
    private final String migrate = "MIGRATE 127.0.0.1 " + target.port() + " ";

    @Test
    void keysOfEveryTypeMoveAndTheirDeletionIsReplicated() {
        RigNode replica = startReplica(rig, source);
        Datasets.fill(source.client(), "", 300);
        source.call("PERSIST string");
        Map<String, Object> before = contents(source);
        assertThat(source.call(migrate + "'' 0 1000 KEYS string list set hash zset stream missing"))
                .isEqualTo("OK");
        awaitCaughtUp(rig, replica, source);

        assertThat(contents(target)).isEqualTo(before);
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
        assertThat(source.call(migrate + "string 0 1000")).isEqualTo("NOKEY");
    }

    @Test
    void aKeyThatTheTargetRefusesStaysHere() {
        source.call("SET k ours EX 100");
        target.call("SET k theirs");
        assertThat(source.client().error(migrate + "k 0 1000")).contains("BUSYKEY");
        assertThat(source.call(migrate + "k 0 1000 COPY REPLACE")).isEqualTo("OK");
        assertThat(List.of(source.call("GET k"), target.call("GET k"), target.call("TTL k")))
                .containsExactly("ours", "ours", 100L);
    }

    @Test
    void itLogsInAndKeepsTheKeyIfThatFails() {
        source.call("SET k v");
        target.call("CONFIG SET requirepass secret");
        assertThat(source.client().error(migrate + "k 0 1000 AUTH wrong")).contains("WRONGPASS");
        assertThat(source.call(migrate + "k 0 1000 AUTH2 default secret")).isEqualTo("OK");
    }

    @Test
    void aTargetThatIsSilentOrAbsentCostsNoKey() {
        source.call("SET k v");
        target.freeze(true);
        assertThat(source.client().error(migrate + "k 0 100"))
                .isEqualTo("IOERR error or timeout reading to target instance");
        target.crash();
        assertThat(source.client().error(migrate + "k 0 100"))
                .isEqualTo("IOERR error or timeout connecting to the client");
        assertThat(source.call("GET k")).isEqualTo("v");
    }

    @Test
    void meanwhileReadsAreServedAndWritesWait() {
        source.call("SET k 1");
        target.freeze(true);
        RigClient mover = source.connect().send(migrate + "k 0 5000");
        rig.advance(10);
        RigClient writer = source.connect().send("INCR k");
        assertThat(writer.isSilentFor(100)).isTrue();
        assertThat(source.call("GET k")).isEqualTo("1");

        target.freeze(false);
        assertThat(mover.receive()).isEqualTo("OK");
        assertThat(writer.receive()).isEqualTo(1L);
    }

    @Test
    void aBlockedWriterThatAnExpiryWakesWaitsUntilTheEnd() {
        source.client().run("SET k v", "XGROUP CREATE stream group $ MKSTREAM", "PEXPIRE stream 50");
        RigClient blocked = source.connect().send("XREADGROUP GROUP group me BLOCK 0 STREAMS stream >");
        target.freeze(true);
        source.connect().send(migrate + "k 0 5000");
        assertThat(blocked.isSilentFor(500)).isTrue();

        target.freeze(false);
        assertThat(((ErrorLine) blocked.receive()).text()).startsWith("NOGROUP");
    }

    @Test
    void inATransactionItRunsOnTheSpot() {
        assertThat(source.client()
                        .run("MULTI", "SET k v", migrate + "k 2 1000", "EXISTS k")
                        .call("EXEC"))
                .isEqualTo(List.of("OK", "OK", 0L));
        assertThat(target.client().run("SELECT 2").call("GET k")).isEqualTo("v");
    }

    @Test
    void anIdleLinkIsClosed() {
        source.client().run("SET k v", migrate + "k 0 1000");
        assertThat(source.info("migrate_cached_sockets")).isEqualTo("1");
        rig.advance(11_000);
        assertThat(source.info("migrate_cached_sockets")).isEqualTo("0");
    }

    @Test
    void badRequestsNameTheirFault() {
        assertThat(source.client().error(migrate + "k 0 1000 KEYS a")).contains("must be set to the empty string");
        assertThat(source.client().error(migrate + "k 0 1000 SOON")).isEqualTo("ERR syntax error");
    }
}
