package dev.redshank.commands.string;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SetCommandTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void aConditionDecidesWhetherTheKeyIsWritten() {
        transcript.check("""
                SET k a XX -> nil
                SET k a NX -> OK
                SET k b NX -> nil
                SET k b XX -> OK
                SET k c IFEQ a -> nil
                SET k c IFEQ b -> OK
                SET missing c IFEQ b -> nil
                SETNX k d -> 0
                SETNX other d -> 1
                GET k -> c
                """);
    }

    @Test
    void theGetOptionReturnsTheOldValueEvenIfNothingIsWritten() {
        transcript.check("""
                SET k a GET -> nil
                SET k b GET -> a
                SET k c NX GET -> b
                GETSET k d -> b
                GET k -> d
                """);
    }

    @Test
    void aPlainSetReplacesAnyTypeButGetAndIfeqNeedAString() {
        transcript.check("""
                RPUSH k a
                SET k v GET -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                SET k v IFEQ a -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                GETEX k -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                SET k v -> OK
                TYPE k -> string
                """);
    }

    @Test
    void anExpiryIsDroppedUnlessItIsKept() {
        transcript.check("""
                SET k v EX 100 -> OK
                SET k v KEEPTTL -> OK
                TTL k -> 100
                SET k v -> OK
                TTL k -> -1
                SET new v KEEPTTL -> OK
                TTL new -> -1
                SET k v EX 5 EX 50 -> OK
                TTL k -> 50
                SET k v EXAT 4000000000 -> OK
                PEXPIRETIME k -> 4000000000000
                SET k v PXAT 1 -> OK
                EXISTS k -> 0
                """);
    }

    @Test
    void optionsThatConflictOrAreMalformedAreRefused() {
        transcript.check("""
                SET k v NX XX -> (error) ERR syntax error
                SET k v NX IFEQ a -> (error) ERR syntax error
                SET k v IFEQ a IFEQ b -> (error) ERR syntax error
                SET k v EX 1 PX 1 -> (error) ERR syntax error
                SET k v EX 1 KEEPTTL -> (error) ERR syntax error
                SET k v EX -> (error) ERR syntax error
                SET k v PERSIST -> (error) ERR syntax error
                SET k v ab -> (error) ERR syntax error
                SET k v abc -> (error) ERR syntax error
                SET k v abcd -> (error) ERR syntax error
                SET k v abcde -> (error) ERR syntax error
                SET k v EX 0 -> (error) ERR invalid expire time in 'set' command
                SET k v EX x -> (error) ERR value is not an integer or out of range
                SET k v EX 9223372036854775807 -> (error) ERR invalid expire time in 'set' command
                SETEX k -1 v -> (error) ERR invalid expire time in 'setex' command
                EXISTS k -> 0
                """);
    }

    @Test
    void getexChangesTheExpiryOfWhatItReads() {
        transcript.check("""
                GETEX k EX 100 -> nil
                SET k v
                GETEX k EX 100 -> v
                (log) -> PEXPIREAT k now+100s
                GETEX k -> v
                TTL k -> 100
                GETEX k PERSIST -> v
                (log) -> PERSIST k
                GETEX k PERSIST -> v
                (log) -> (nothing)
                GETEX k EX 1 PERSIST -> (error) ERR syntax error
                GETEX k NX -> (error) ERR syntax error
                GETEX k PXAT 1 -> v
                (log) -> UNLINK k
                """);
    }

    @Test
    void theLogHasAbsoluteTimesAndNoConditions() {
        transcript.check("""
                SET k v EX 100
                (log) -> SET k v PXAT now+100s
                SETEX k 200 v
                (log) -> SET k v PXAT now+200s
                PSETEX k 300000 v
                (log) -> SET k v PXAT now+300s
                SET k w GET KEEPTTL
                (log) -> SET k w KEEPTTL
                SET k x IFEQ w
                (log) -> SET k x
                SET k y NX
                (log) -> (nothing)
                """);
    }

    @Test
    void theKeyIsReadOnlyWithTheGetOption() {
        transcript.check("""
                COMMAND GETKEYSANDFLAGS SET k v -> [[k, [OW, update]]]
                COMMAND GETKEYSANDFLAGS SET k v GET NX -> [[k, [RW, access, update]]]
                """);
    }
}
