package dev.redshank.commands.string;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LcsCommandTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                MSET a ohmytext b mynewtext
                """);
    }

    @Test
    void itGivesTheSubsequenceOrItsLength() {
        transcript.check("""
                LCS a b -> mytext
                LCS b a -> mytext
                LCS a a -> ohmytext
                LCS a b LEN -> 6
                LCS a missing -> ""
                """);
    }

    @Test
    void itListsTheMatchesFromTheEnd() {
        transcript.check("""
                LCS a b IDX -> [matches, [[[4, 7], [5, 8]], [[2, 3], [0, 1]]], len, 6]
                LCS a b IDX MINMATCHLEN 4 WITHMATCHLEN -> [matches, [[[4, 7], [5, 8], 4]], len, 6]
                HELLO 3
                LCS a b IDX -> {len: 6, matches: [[[4, 7], [5, 8]], [[2, 3], [0, 1]]]}
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                LCS a b LEN IDX -> (error) ERR If you want both the length and indexes, please just use IDX.
                LCS a b WHAT -> (error) ERR syntax error
                LCS a b MINMATCHLEN -> (error) ERR syntax error
                RPUSH list a
                LCS a list -> (error) ERR The specified keys must contain string values
                CONFIG SET proto-max-bulk-len 1mb
                SETRANGE long 1000 x
                LCS long long -> (error) ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len
                """);
    }
}
