package dev.redshank.commands.bitmap;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BitCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SET k foobar
                RPUSH list a
                """);
    }

    @Test
    void setbitGrowsTheStringAndReturnsTheOldBit() {
        transcript.check("""
                SETBIT b 9 1 -> 0
                SETBIT b 9 1 -> 1
                (log) -> (nothing)
                SETBIT b 1 1 -> 0
                GET b -> "@@"
                GETBIT b 9 -> 1
                GETBIT b 8 -> 0
                GETBIT b 1000 -> 0
                GETBIT missing 0 -> 0
                SETBIT b 23 0 -> 0
                (log) -> SETBIT b 23 0
                """);
    }

    @Test
    void badOffsetsAndBitsAreRefused() {
        transcript.check("""
                SETBIT b -1 1 -> (error) ERR bit offset is not an integer or out of range
                SETBIT b x 1 -> (error) ERR bit offset is not an integer or out of range
                SETBIT b 4294967296 1 -> (error) ERR bit offset is not an integer or out of range
                SETBIT b 0 2 -> (error) ERR bit is not an integer or out of range
                SETBIT list 0 1 -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                BITPOS k 2 -> (error) ERR The bit argument must be 1 or 0.
                """);
    }

    @Test
    void bitcountTakesARangeOfBytesOrBits() {
        transcript.check("""
                BITCOUNT k -> 26
                BITCOUNT k 1 1 -> 6
                BITCOUNT k -2 -1 BYTE -> 7
                BITCOUNT k 5 30 BIT -> 17
                BITCOUNT k 3 1 -> 0
                BITCOUNT k -100 -200 -> 0
                BITCOUNT missing -> 0
                BITCOUNT k 1 -> 22
                BITCOUNT k 0 1 WORD -> (error) ERR syntax error
                BITCOUNT k 0 1 BIT x -> (error) ERR syntax error
                """);
    }

    @Test
    void bitposTakesARangeOfBytesOrBits() {
        transcript.check("""
                BITPOS k 1 -> 1
                BITPOS k 0 -> 0
                BITPOS k 1 2 -> 17
                BITPOS k 1 -1 -1 -> 41
                BITPOS k 1 7 15 BIT -> 9
                BITPOS k 0 3 1 -> -1
                BITPOS missing 0 -> 0
                BITPOS missing 1 -> -1
                BITPOS k 1 0 1 BIT x -> (error) ERR syntax error
                """);
    }

    @Test
    void zerosFollowTheStringOnlyIfNoEndIsGiven() {
        transcript.check("""
                SET ones "\\xff\\xff"
                BITPOS ones 0 -> 16
                BITPOS ones 0 0 -1 -> -1
                BITPOS ones 0 5 -> -1
                SET zeros "\\x00"
                BITPOS zeros 1 -> -1
                """);
    }

    @Test
    void longStringsAreCountedAndSearchedAcrossWords() {
        transcript.check("""
                SETBIT b 200 1
                SETBIT b 700 1
                BITCOUNT b -> 2
                BITCOUNT b 201 700 BIT -> 1
                BITPOS b 1 -> 200
                BITPOS b 1 201 -1 BIT -> 700
                BITOP NOT n b -> 88
                BITPOS n 0 -> 200
                BITCOUNT n -> 702
                """);
    }

    @Test
    void bitopPadsShorterSourcesWithZeros() {
        transcript.check("""
                SET long abcdefghijk
                BITOP AND d k long -> 11
                GET d -> "`bc`ab\\x00\\x00\\x00\\x00\\x00"
                BITOP OR d k long missing -> 11
                GET d -> goofevghijk
                BITOP XOR d k long -> 11
                GET d -> "\\x07\\x0d\\x0c\\x06\\x04\\x14ghijk"
                BITOP AND d missing -> 0
                EXISTS d -> 0
                BITOP NOT d k long -> (error) ERR BITOP NOT must be called with a single source key.
                BITOP NAND d k -> (error) ERR syntax error
                BITOP OR d list -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }
}
