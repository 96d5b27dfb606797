package dev.redshank.commands.hyperloglog;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on the sparse encoding and on the dense one. */
@ParameterizedClass
@ValueSource(ints = {3000, 0})
class HyperLogLogTest {
    @AutoClose
    private final Transcript transcript;

    HyperLogLogTest(int limit) {
        transcript = new Transcript("hll-sparse-max-bytes " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                PFADD a m{1..100}
                PFADD b m{51..300}
                SET string v
                """);
    }

    @Test
    void pfaddSaysWhetherARegisterChanged() {
        transcript.check("""
                PFADD a m1 -> 0
                PFADD a a-rather-long-element 8-bytes. -> 1
                PFADD empty -> 1
                PFADD empty -> 0
                PFCOUNT empty -> 0
                PFCOUNT missing -> 0
                """);
    }

    @Test
    void estimatesEqualThoseOfRedis() {
        transcript.check("""
                PFCOUNT a -> 100
                PFCOUNT b -> 251
                PFCOUNT a b missing -> 302
                PFADD large m{1..5000}
                PFCOUNT large -> 5029
                PFDEBUG ENCODING large -> dense
                """);
    }

    @Test
    void pfmergeIncludesItsDestination() {
        transcript.check("""
                PFMERGE a b missing -> OK
                PFCOUNT a -> 302
                PFMERGE empty -> OK
                PFCOUNT empty -> 0
                """);
    }

    @Test
    void aCountIsLoggedOnlyWhenItIsCached() {
        transcript.check("""
                PFCOUNT a
                (log) -> PFCOUNT a
                PFCOUNT a
                (log) -> (nothing)
                """);
    }

    @Test
    void otherStringsAreRefused() {
        transcript.check("""
                PFADD string x -> (error) WRONGTYPE Key is not a valid HyperLogLog string value.
                SET string 0123456789abcdefgh
                PFCOUNT string -> (error) WRONGTYPE Key is not a valid HyperLogLog string value.
                SETRANGE a 4 "\\x02"
                PFCOUNT a -> (error) WRONGTYPE Key is not a valid HyperLogLog string value.
                SETRANGE b 4 "\\x00"
                APPEND b x
                PFMERGE d b -> (error) WRONGTYPE Key is not a valid HyperLogLog string value.
                """);
    }
}
