package dev.redshank.engine;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TransactionsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void queuedCommandsRunOnlyAtExecAndAreLoggedAsOne() {
        transcript.check("""
                MULTI -> OK
                SET k 1 -> QUEUED
                INCR k -> QUEUED
                b: GET k -> nil
                EXEC -> [OK, 2]
                (log) -> MULTI; SET k 1; INCR k; EXEC
                """);
    }

    @Test
    void aSingleWriteIsLoggedWithoutMulti() {
        transcript.check("""
                MULTI
                GET k
                SET k 1
                EXEC -> [nil, OK]
                (log) -> SET k 1
                MULTI
                EXEC -> []
                """);
    }

    @Test
    void discardDropsTheQueue() {
        transcript.check("""
                MULTI
                SET k 1
                DISCARD -> OK
                GET k -> nil
                EXEC -> (error) ERR EXEC without MULTI
                DISCARD -> (error) ERR DISCARD without MULTI
                """);
    }

    @Test
    void aCommandThatFailsDoesNotStopTheOthers() {
        transcript.check("""
                MULTI
                SET k v
                INCR k
                APPEND k w
                EXEC -> [OK, (error) ERR value is not an integer or out of range, 2]
                """);
    }

    @Test
    void aCommandThatIsRefusedAbortsTheTransaction() {
        transcript.check("""
                MULTI
                SET k 1
                GET -> (error) ERR wrong number of arguments for 'get' command
                SET k 2 -> QUEUED
                EXEC -> (error) EXECABORT Transaction discarded because of previous errors.
                MULTI
                NOSUCH a -> (error) ERR unknown command 'NOSUCH', with args beginning with: 'a'
                EXEC -> (error) EXECABORT Transaction discarded because of previous errors.
                MULTI
                SAVE -> (error) ERR Command not allowed inside a transaction
                EXEC -> (error) EXECABORT Transaction discarded because of previous errors.
                EXISTS k -> 0
                """);
    }

    @Test
    void multiAndWatchInsideATransactionLeaveItOpen() {
        transcript.check("""
                MULTI
                MULTI -> (error) ERR MULTI calls can not be nested
                WATCH k -> (error) ERR WATCH inside MULTI is not allowed
                PING -> QUEUED
                EXEC -> [PONG]
                """);
    }

    @Test
    void anExecThatIsRefusedEndsTheTransaction() {
        transcript.check("""
                MULTI
                SET k 1
                b: CONFIG SET min-replicas-to-write 1
                EXEC -> (error) EXECABORT Transaction discarded because of: NOREPLICAS Not enough good replicas to
                    write.
                GET k -> nil
                """);
    }

    @Test
    void permissionsAreCheckedAgainAtExec() {
        transcript.check("""
                ACL SETUSER u on nopass ~* +@all
                b: AUTH u x
                b: MULTI
                b: SET k 1
                ACL SETUSER u -set
                b: EXEC -> [(error) NOPERM ACLs rules changed between the moment the transaction was accumulated and the
                    EXEC call. This command is no longer allowed for the following reason: no permission to execute the
                    command or subcommand]
                EXISTS k -> 0
                """);
    }

    @Test
    void resetEndsATransactionAndItsWatches() {
        transcript.check("""
                WATCH k
                MULTI
                SET k 1
                RESET -> RESET
                b: SET k 2
                MULTI
                GET k
                EXEC -> ["2"]
                """);
    }

    @Test
    void timeStandsStillInsideExec() {
        transcript.check("""
                MULTI
                SET k v PX 20
                DEBUG SLEEP 0.05
                GET k
                EXEC -> [OK, OK, v]
                GET k -> nil
                """);
    }
}
