package dev.redshank.commands.string;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CounterCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void aCounterStartsAtZeroAndKeepsItsExpiry() {
        transcript.check("""
                INCR n -> 1
                EXPIRE n 100
                INCRBY n 99 -> 100
                DECR n -> 99
                DECRBY n 200 -> -101
                INCRBYFLOAT n 0.5 -> "-100.5"
                TTL n -> 100
                """);
    }

    @Test
    void overflowIsRefusedAndChangesNothing() {
        transcript.check("""
                SET n 9223372036854775807
                INCR n -> (error) ERR increment or decrement would overflow
                DECRBY n -9223372036854775808 -> (error) ERR decrement would overflow
                GET n -> "9223372036854775807"
                INCRBYFLOAT n inf -> (error) ERR increment would produce NaN or Infinity
                """);
    }

    @Test
    void onlyACanonicalNumberCounts() {
        transcript.check("""
                MSET padded 01 spaced " 1" word x
                INCR padded -> (error) ERR value is not an integer or out of range
                INCR spaced -> (error) ERR value is not an integer or out of range
                INCRBY n 1.5 -> (error) ERR value is not an integer or out of range
                INCRBYFLOAT word 1 -> (error) ERR value is not a valid float
                INCRBYFLOAT n x -> (error) ERR value is not a valid float
                """);
    }

    @Test
    void aFloatSumIsLoggedAsItsResult() {
        transcript.check("""
                INCRBYFLOAT n 0.1 -> "0.1"
                INCRBYFLOAT n 0.2 -> "0.3"
                (log) -> SET n 0.3 KEEPTTL
                INCRBYFLOAT n 5.0e3 -> "5000.29999999999999982"
                """);
    }
}
