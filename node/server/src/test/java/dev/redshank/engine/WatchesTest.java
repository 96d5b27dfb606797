package dev.redshank.engine;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WatchesTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SET k v
                """);
    }

    @Test
    void aChangeByAnyClientFailsTheTransactionOnce() {
        transcript.check("""
                WATCH k k
                b: WATCH k
                SET k w
                MULTI
                EXEC -> nil
                b: MULTI
                b: EXEC -> nil
                MULTI
                EXEC -> []
                """);
    }

    @Test
    void readsAndOtherKeysAndOtherDatabasesDoNotCount() {
        transcript.check("""
                WATCH k missing
                b: GET k
                b: SET other v
                b: DEL missing
                b: SELECT 1
                b: SET k w
                b: FLUSHDB
                MULTI
                EXEC -> []
                """);
    }

    @Test
    void unwatchForgetsAChange() {
        transcript.check("""
                WATCH k
                b: DEL k
                UNWATCH -> OK
                MULTI
                EXEC -> []
                """);
    }

    @Test
    void aFlushCountsOnlyForKeysThatExisted() {
        transcript.check("""
                WATCH k
                b: WATCH missing
                FLUSHALL
                MULTI
                EXEC -> nil
                b: MULTI
                b: EXEC -> []
                """);
    }

    @Test
    void aSwapCountsForAKeyThatItBrings() {
        transcript.check("""
                SELECT 1
                WATCH k
                b: SWAPDB 0 1
                MULTI
                EXEC -> nil
                """);
    }

    @Test
    void aKeyThatExpiresFailsTheTransactionBeforeItIsDeleted() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                PEXPIRE k 50
                WATCH k
                (80 ms pass)
                MULTI
                EXEC -> nil
                """);
    }

    @Test
    void aKeyThatHadExpiredAlreadyMayBeDeleted() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                PEXPIRE k 10
                (30 ms pass)
                WATCH k
                MULTI
                EXEC -> []
                WATCH k
                b: GET k -> nil
                MULTI
                EXEC -> []
                """);
    }

    @Test
    void aKeyThatHadExpiredAlreadyMayBeFlushed() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                PEXPIRE k 10
                (30 ms pass)
                WATCH k
                b: FLUSHDB
                MULTI
                EXEC -> []
                """);
    }
}
