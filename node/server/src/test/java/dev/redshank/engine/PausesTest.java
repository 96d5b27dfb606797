package dev.redshank.engine;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PausesTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void aWritePauseLetsReadsThroughAndWritesRunWhenItEnds() {
        transcript.check("""
                CLIENT PAUSE 10000 WRITE -> OK
                a: SET k v -> (no reply)
                b: PUBLISH c m -> (no reply)
                c: GET k -> nil
                CLIENT UNPAUSE -> OK
                a: -> OK
                b: -> 0
                """);
    }

    @Test
    void aFullPauseHoldsEveryCommandUntilItsTimeIsOver() {
        transcript.check("""
                CLIENT PAUSE 300 -> OK
                a: PING -> (no reply)
                (200 ms pass)
                a: -> (no reply)
                (300 ms pass)
                a: -> PONG
                """);
    }

    @Test
    void aTransactionWaitsOnlyIfItWrites() {
        transcript.check("""
                a: MULTI
                a: SET k v
                b: MULTI
                b: GET k
                CLIENT PAUSE 10000 WRITE
                a: EXEC -> (no reply)
                b: EXEC -> [nil]
                CLIENT UNPAUSE
                a: -> [OK]
                """);
    }

    @Test
    void expiredKeysAreHiddenButNotDeletedDuringAPause() {
        transcript.check("""
                SET k v PX 50
                CLIENT PAUSE 10000 WRITE
                (300 ms pass)
                GET k -> nil
                DBSIZE -> 1
                CLIENT UNPAUSE
                GET k -> nil
                DBSIZE -> 0
                """);
    }

    @Test
    void aBlockedClientIsNotServedDuringAPause() {
        transcript.check("""
                a: BLPOP q 0 -> (no reply)
                MULTI
                RPUSH q x
                CLIENT PAUSE 10000 WRITE
                EXEC
                a: -> (no reply)
                CLIENT UNPAUSE
                a: -> [q, x]
                """);
    }
}
