package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.RigClient;
import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BlockedOnKeysTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void clientsAreServedInTheOrderInWhichTheyBlocked() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                b: BLPOP other q q 0 -> (no reply)
                c: BLPOP q 0 -> (no reply)
                RPUSH q x y -> 2
                a: -> [q, x]
                b: -> [q, y]
                c: -> (no reply)
                (log) -> RPUSH q x y; LPOP q; LPOP q
                """);
    }

    @Test
    void clientsAreServedOnlyAfterTheWholeTransaction() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                MULTI
                RPUSH q x
                LPOP q
                EXEC -> [1, x]
                a: -> (no reply)
                MULTI
                RPUSH q x
                LPUSH q y
                EXEC -> [1, 2]
                a: -> [q, y]
                """);
    }

    @Test
    void aScriptNeitherBlocksNorIsInterruptedByThoseThatItWakes() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                EVAL "redis.call('RPUSH', 'q', 'x'); return redis.call('LLEN', 'q')" 0 -> 1
                a: -> [q, x]
                EVAL "return redis.call('BLPOP', 'q', 0)" 0 -> nil
                """);
    }

    @Test
    void aServedClientCanServeTheNext() {
        transcript.check("""
                a: BLPOP second 0 -> (no reply)
                b: BLMOVE first second LEFT LEFT 0 -> (no reply)
                RPUSH first x
                b: -> x
                a: -> [second, x]
                """);
    }

    @Test
    void aKeyOfAnotherTypeOrDatabaseWakesNobody() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                b: BZPOPMIN q 0 -> (no reply)
                SET q v
                DEL q
                ZADD q 1 m
                b: -> [q, m, "1"]
                SELECT 1
                RPUSH q x
                a: -> (no reply)
                SWAPDB 0 1
                a: -> [q, x]
                """);
    }

    @Test
    void aKeyThatIsRenamedIntoPlaceWakesItsClients() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                RPUSH other x
                RENAME other q
                a: -> [q, x]
                """);
    }

    @Test
    void aWaitEndsAtItsTimeout() {
        transcript.check("""
                a: BLPOP q 0.3 -> (no reply)
                (200 ms pass)
                a: -> (no reply)
                (200 ms pass)
                a: -> nil
                RPUSH q x
                LLEN q -> 1
                """);
    }

    @Test
    void aClientThatBlocksAgainKeepsItsDeadline() {
        transcript.check("""
                XGROUP CREATE s g $ MKSTREAM
                a: XREADGROUP GROUP g a BLOCK 0 STREAMS s > -> (no reply)
                b: XREADGROUP GROUP g b BLOCK 400 STREAMS s > -> (no reply)
                (250 ms pass)
                XADD s 1 f v
                a: -> [[s, [[1-0, [f, v]]]]]
                b: -> (no reply)
                (200 ms pass)
                b: -> nil
                """);
    }

    @Test
    void aGroupReadFailsWhenItsStreamIsDeleted() {
        transcript.check("""
                XGROUP CREATE s g $ MKSTREAM
                a: XREADGROUP GROUP g a BLOCK 0 STREAMS s > -> (no reply)
                DEL s
                a: -> (error) NOGROUP No such key 's' or consumer group 'g' in XREADGROUP with GROUP option
                """);
    }

    @Test
    void laterCommandsWaitBehindABlockedOne() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                a: SET k v -> (no reply)
                EXISTS k -> 0
                RPUSH q x
                a: -> [q, x]
                a: -> OK
                """);
    }

    @Test
    void badTimeoutsAreRefused() {
        transcript.check("""
                BLPOP q -1 -> (error) ERR timeout is negative
                BLPOP q x -> (error) ERR timeout is not a float or out of range
                BLPOP q 1e100 -> (error) ERR timeout is out of range
                XREAD BLOCK 9223372036854775807 STREAMS s 0 -> (error) ERR timeout is out of range
                XREAD BLOCK 0.5 STREAMS s 0 -> (error) ERR timeout is not an integer or out of range
                """);
    }

    @Test
    void becomingAReplicaReleasesAndClosesBlockedClients() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                REPLICAOF 127.0.0.1 1
                a: -> (error) UNBLOCKED force unblock from blocking operation, instance state changed (master ->
                    replica?)
                a: -> (closed)
                """);
    }

    @Test
    void aKilledClientTakesNothing() {
        RigClient client = transcript.client();
        transcript.check("""
        a: BLPOP q 0 -> (no reply)
        CLIENT KILL TYPE normal -> 1
        RPUSH q x -> 1
        LLEN q -> 1
        """);
        assertThat(client.field("INFO clients", "blocked_clients")).isEqualTo("0");
    }

    @Test
    void infoCountsBlockedClientsAndTheirKeys() {
        transcript.check("""
        XGROUP CREATE s g $ MKSTREAM
        a: BLPOP q r 100 -> (no reply)
        b: XREADGROUP GROUP g b BLOCK 0 STREAMS s > -> (no reply)
        """);
        assertThat(transcript.client().text("INFO clients"))
                .contains(
                        "blocked_clients:2",
                        "clients_in_timeout_table:1",
                        "total_blocking_keys:3",
                        "total_blocking_keys_on_nokey:1");
    }

    @Test
    void clientUnblockEndsAWaitWithNilOrAnError() {
        long id = transcript.client().number("CLIENT ID");
        transcript.check("""
        BLPOP q 0 -> (no reply)
        b: CLIENT UNBLOCK %1$d -> 1
        -> nil
        BLPOP q 0 -> (no reply)
        b: CLIENT UNBLOCK %1$d ERROR -> 1
        -> (error) UNBLOCKED client unblocked via CLIENT UNBLOCK
        b: CLIENT UNBLOCK %1$d -> 0
        """.formatted(id));
    }

    @Test
    void aCommandThatIsTooLargeToKeepDoesNotBlock() {
        assertThat(transcript.client().error("BLPOP " + "k".repeat(KeyWait.MAX_BYTES / 2) + " 0"))
                .startsWith("ERR the command is too large to wait");
    }
}
