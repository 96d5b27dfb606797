package dev.redshank.commands.bitmap;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BitfieldCommandTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void fieldsMayStraddleBytesAndAreReadSignedOrUnsigned() {
        transcript.check("""
                BITFIELD k SET i8 3 -100 GET i8 3 GET u8 3 SET u4 #5 9 INCRBY u4 #5 2 -> [0, -100, 156, 0, 11]
                GET k -> "\\x13\\x80\\x0b"
                BITFIELD_RO k GET u16 0 GET i64 100 -> [4992, 0]
                BITFIELD missing GET u8 0 -> [0]
                BITFIELD missing -> []
                EXISTS missing -> 0
                """);
    }

    @Test
    void overflowWrapsOrSaturatesOrFails() {
        transcript.check("""
                BITFIELD k INCRBY u2 0 5 INCRBY i8 8 200 -> [1, -56]
                BITFIELD k OVERFLOW SAT INCRBY u2 0 9 INCRBY u2 0 -9 INCRBY i8 8 -200 SET i8 8 -200 SET u2 0 -1 GET u2 0
                    -> [3, 0, -128, -128, 0, 3]
                BITFIELD k OVERFLOW FAIL INCRBY u2 0 1 SET i8 8 128 -> [nil, nil]
                BITFIELD wide SET i64 0 9223372036854775807 OVERFLOW SAT INCRBY i64 0 1 OVERFLOW WRAP INCRBY i64 0 1 ->
                    [0, 9223372036854775807, -9223372036854775808]
                """);
    }

    @Test
    void aWriteThatChangesNothingIsNotLogged() {
        transcript.check("""
                BITFIELD k SET u8 0 0 -> [0]
                (log) -> BITFIELD k SET u8 0 0
                BITFIELD k SET u8 0 0 -> [0]
                (log) -> (nothing)
                """);
    }

    @Test
    void badRequestsAreRefusedBeforeAnyStepRuns() {
        transcript.check("""
                BITFIELD k SET u8 0 1 GET u64 0 -> (error) ERR Invalid bitfield type. Use something like i16 u8. Note
                    that u64 is not supported but i64 is.
                BITFIELD k GET i65 0 -> (error) ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is
                    not supported but i64 is.
                BITFIELD k GET x8 0 -> (error) ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is
                    not supported but i64 is.
                BITFIELD k GET ix 0 -> (error) ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is
                    not supported but i64 is.
                BITFIELD k GET "" 0 -> (error) ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is
                    not supported but i64 is.
                BITFIELD k GET u8 "" -> (error) ERR bit offset is not an integer or out of range
                BITFIELD k GET u8 -> (error) ERR syntax error
                BITFIELD k PUT u8 0 1 -> (error) ERR syntax error
                BITFIELD k OVERFLOW UP -> (error) ERR Invalid OVERFLOW type specified
                BITFIELD_RO k SET u8 0 1 -> (error) ERR BITFIELD_RO only supports the GET subcommand
                EXISTS k -> 0
                """);
    }

    @Test
    void theKeyIsOnlyReadIfEveryStepIsAGet() {
        transcript.check("""
                COMMAND GETKEYSANDFLAGS BITFIELD k OVERFLOW SAT GET u8 0 -> [[k, [RO, access]]]
                COMMAND GETKEYSANDFLAGS BITFIELD k GET u8 0 SET u8 0 1 -> [[k, [RW, access, update]]]
                """);
    }
}
