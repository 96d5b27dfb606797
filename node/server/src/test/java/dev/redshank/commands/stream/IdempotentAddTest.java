package dev.redshank.commands.stream;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Following;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdempotentAddTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void anIdCountsUntilItsTimeOrItsPlaceIsGone() {
        play(rig.start(), """
                XADD s 1-1 f v
                XCFGSET s IDMP-DURATION 2 IDMP-MAXSIZE 2
                XADD s IDMP p a * f v
                XADD s IDMP p a * f other
                XADD s IDMP q a * f v
                XLEN s -> 3
                XADD s IDMP p b * f v
                XADD s IDMP p c * f v
                XADD s IDMP p a * f v
                XADD s IDMP p c * f v
                XLEN s -> 6
                (2100 ms pass)
                XADD s IDMP p c * f v
                XLEN s -> 7
                XADD s IDMPAUTO p * f 1 g 2
                XADD s IDMPAUTO p * g 2 f 1
                XADD s IDMPAUTO p * f 2 g 1
                XLEN s -> 9
                """);
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void aRetryIsKnownAfterARewriteAndARestart(String preamble) {
        RigNode node = rig.start("appendonly yes", "aof-use-rdb-preamble " + preamble);
        Object rewritten = node.call("XADD s IDMP p a * f v");
        node.call("BGREWRITEAOF");
        rig.await("the rewrite", () -> "0".equals(node.info("aof_rewrite_in_progress")));
        Object logged = node.call("XADD s IDMP p b * f v");
        node.shutDown("NOSAVE");

        assertThat(node.start().call("XADD s IDMP p a * f v")).isEqualTo(rewritten);
        assertThat(node.call("XADD s IDMP p b * f v")).isEqualTo(logged);
    }

    @Test
    void aReplicaWhoseClockIsBehindAddsWhatItsPrimaryAdded() {
        RigNode primary = rig.start("stream-idmp-duration 1");
        RigNode replica = rig.start("replicaof 127.0.0.1 " + primary.port());
        Following.awaitCaughtUp(rig, replica, primary);
        replica.clock().step(-60_000);

        primary.call("XADD s IDMP p a * f v");
        rig.advance(1100);
        Object again = primary.call("XADD s IDMP p a * f v");
        Following.awaitCaughtUp(rig, replica, primary);

        assertThat(replica.call("XLEN s")).isEqualTo(2L);
        assertThat(replica.client().run("REPLICAOF NO ONE").call("XADD s IDMP p a * f v"))
                .isEqualTo(again);
    }
}
