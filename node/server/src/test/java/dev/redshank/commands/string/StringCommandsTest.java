package dev.redshank.commands.string;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StringCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SET k Hello
                RPUSH list a
                """);
    }

    @Test
    void aRangeIsClippedToTheString() {
        transcript.check("""
                GETRANGE k 1 3 -> ell
                GETRANGE k -3 -1 -> llo
                GETRANGE k -100 100 -> Hello
                GETRANGE k 3 1 -> ""
                GETRANGE k -1 -3 -> ""
                GETRANGE k -100 -200 -> ""
                GETRANGE k 0 -100 -> H
                GETRANGE missing 0 -1 -> ""
                SUBSTR k 0 0 -> H
                """);
    }

    @Test
    void writingPastTheEndPadsWithZeros() {
        transcript.check("""
                APPEND k ! -> 6
                APPEND new ab -> 2
                SETRANGE k 1 a -> 6
                SETRANGE k 8 z -> 9
                GET k -> "Hallo!\\x00\\x00z"
                STRLEN k -> 9
                STRLEN missing -> 0
                """);
    }

    @Test
    void setrangeWithNothingToWriteCreatesNoKey() {
        transcript.check("""
                SETRANGE missing 5 "" -> 0
                EXISTS missing -> 0
                SETRANGE k 50 "" -> 5
                """);
    }

    @Test
    void aStringCannotOutgrowTheBulkLimit() {
        transcript.check("""
                CONFIG SET proto-max-bulk-len 1mb
                SETRANGE k -1 x -> (error) ERR offset is out of range
                SETRANGE k 9223372036854775807 x -> (error) ERR string exceeds maximum allowed size (proto-max-bulk-len)
                SETRANGE k 1048576 x -> (error) ERR string exceeds maximum allowed size (proto-max-bulk-len)
                SETRANGE k 1048575 x -> 1048576
                APPEND k x -> (error) ERR string exceeds maximum allowed size (proto-max-bulk-len)
                """);
    }

    @Test
    void onlyMgetTakesAnotherTypeForAMissingKey() {
        transcript.check("""
                MGET k list missing -> [Hello, nil, nil]
                GET list -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                APPEND list a -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                STRLEN list -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                GETDEL list -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                DELIFEQ list a -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void aReadThatDeletesIsLoggedAsDel() {
        transcript.check("""
                GETDEL missing -> nil
                GETDEL k -> Hello
                (log) -> DEL k
                SET k v
                DELIFEQ k w -> 0
                DELIFEQ missing v -> 0
                DELIFEQ k v -> 1
                (log) -> DEL k
                EXISTS k -> 0
                """);
    }

    @Test
    void severalKeysAreSetAllOrNone() {
        transcript.check("""
                MSET a 1 b 2 -> OK
                MSET a 1 b -> (error) ERR wrong number of arguments for 'mset' command
                MSETNX c 3 a 9 -> 0
                MGET a c -> ["1", nil]
                MSETNX c 3 d 4 -> 1
                MSETEX 2 a 5 e 6 XX -> 0
                MSETEX 2 a 5 b 6 XX -> 1
                MGET a b e -> ["5", "6", nil]
                """);
    }

    @Test
    void msetexIsLoggedAsASetForEachKey() {
        transcript.check("""
                MSETEX 2 a 1 b 2 NX EX 100 -> 1
                (log) -> MULTI; SET a 1 PXAT now+100s; SET b 2 PXAT now+100s; EXEC
                MSETEX 1 a 3 KEEPTTL -> 1
                TTL a -> 100
                MSETEX 0 a 1 -> (error) ERR invalid numkeys value or out of range
                MSETEX 2 a 1 -> (error) ERR syntax error
                MSETEX 1 a 1 GET -> (error) ERR syntax error
                """);
    }
}
