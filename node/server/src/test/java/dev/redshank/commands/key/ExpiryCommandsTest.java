package dev.redshank.commands.key;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExpiryCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SET k v
                """);
    }

    @Test
    void anExpiryIsSetAndReadInAnyUnit() {
        transcript.check("""
                TTL k -> -1
                TTL missing -> -2
                EXPIRE missing 1 -> 0
                EXPIRE k 100 -> 1
                TTL k -> 100
                PEXPIRETIME k -> now+100s
                EXPIREAT k 4000000000 -> 1
                PEXPIRETIME k -> 4000000000000
                PEXPIREAT k 4000000000500 -> 1
                EXPIRETIME k -> 4000000001
                """);
    }

    @Test
    void everyFormIsLoggedWithAnAbsoluteTime() {
        transcript.check("""
                EXPIRE k 100
                (log) -> PEXPIREAT k now+100s
                PEXPIRE k 5000
                (log) -> PEXPIREAT k now+5s
                PERSIST k -> 1
                (log) -> PERSIST k
                PERSIST k -> 0
                (log) -> (nothing)
                PERSIST missing -> 0
                EXPIRE k -1 -> 1
                (log) -> UNLINK k
                """);
    }

    @Test
    void noExpiryCountsAsLaterThanAny() {
        transcript.check("""
                EXPIRE k 100 XX -> 0
                EXPIRE k 100 GT -> 0
                EXPIRE k 100 LT -> 1
                EXPIRE k 200 NX -> 0
                EXPIRE k 50 GT -> 0
                EXPIRE k 200 XX GT -> 1
                EXPIRE k 300 LT -> 0
                EXPIRE k 150 LT -> 1
                TTL k -> 150
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                EXPIRE k 1 NX XX -> (error) ERR NX and XX, GT or LT options at the same time are not compatible
                EXPIRE k 1 GT LT -> (error) ERR GT and LT options at the same time are not compatible
                EXPIRE k 1 SOON -> (error) ERR Unsupported option SOON
                EXPIRE k x -> (error) ERR value is not an integer or out of range
                EXPIRE k 9223372036854775807 -> (error) ERR invalid expire time in 'expire' command
                PEXPIRE k 9223372036854775807 -> (error) ERR invalid expire time in 'pexpire' command
                """);
    }

    @Test
    void aReadDeletesAKeyThatIsDueAndLogsThat() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                PEXPIRE k 20
                (50 ms pass)
                DBSIZE -> 1
                GET k -> nil
                (log) -> UNLINK k
                DBSIZE -> 0
                """);
    }
}
