package dev.redshank.commands.zset;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on listpacks and on the large encoding. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class RangeCommandsTest {
    @AutoClose
    private final Transcript transcript;

    RangeCommandsTest(int limit) {
        transcript = new Transcript("zset-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                ZADD z 1 a 2 b 3 c 4 d
                ZADD words 0 a 0 b 0 c 0 d
                """);
    }

    @Test
    void ranksCountFromEitherEnd() {
        transcript.check("""
                ZRANGE z 1 2 -> [b, c]
                ZRANGE z -2 100 -> [c, d]
                ZRANGE z 0 1 REV -> [d, c]
                ZREVRANGE z -100 0 WITHSCORES -> [d, "4"]
                ZRANGE z 2 1 -> []
                ZRANGE missing 0 -1 -> []
                """);
    }

    @Test
    void aScoreBoundMayBeExclusiveOrInfinite() {
        transcript.check("""
                ZRANGE z (1 3 BYSCORE -> [b, c]
                ZRANGEBYSCORE z -inf (3 WITHSCORES -> [a, "1", b, "2"]
                ZREVRANGEBYSCORE z +inf 3 -> [d, c]
                ZRANGEBYSCORE z 3 1 -> []
                ZCOUNT z 2 (4 -> 2
                ZCOUNT missing 0 1 -> 0
                ZCOUNT z "" 2 -> 2
                """);
    }

    @Test
    void aLexicalBoundMayBeExclusiveOrOpen() {
        transcript.check("""
                ZRANGE words [b (d BYLEX -> [b, c]
                ZRANGEBYLEX words - [b -> [a, b]
                ZREVRANGEBYLEX words + (b -> [d, c]
                ZLEXCOUNT words - + -> 4
                ZLEXCOUNT words + - -> 0
                """);
    }

    @Test
    void limitPagesInTheDirectionOfTheRange() {
        transcript.check("""
                ZRANGE z 1 4 BYSCORE LIMIT 1 2 -> [b, c]
                ZRANGE z 4 1 BYSCORE REV LIMIT 1 -1 -> [c, b, a]
                ZRANGE z 1 4 BYSCORE LIMIT 9 1 -> []
                ZRANGE z 1 4 BYSCORE LIMIT -1 1 -> []
                """);
    }

    @Test
    void badRangesAreRefused() {
        transcript.check("""
                ZRANGE z 0 1 LIMIT 0 1 -> (error) ERR syntax error, LIMIT is only supported in combination with either
                    BYSCORE or BYLEX
                ZRANGE z - + BYLEX WITHSCORES -> (error) ERR syntax error, WITHSCORES not supported in combination with
                    BYLEX
                ZRANGE z 0 1 BYSCORE BYLEX -> (error) ERR syntax error
                ZRANGE z 0 1 REV REV -> (error) ERR syntax error
                ZRANGE z 0 1 BYSCORE LIMIT 0 -> (error) ERR syntax error
                ZRANGEBYSCORE z 0 1 REV -> (error) ERR syntax error
                ZCOUNT z x 1 -> (error) ERR min or max is not a float
                ZLEXCOUNT z a + -> (error) ERR min or max not valid string range item
                ZLEXCOUNT z "" + -> (error) ERR min or max not valid string range item
                ZRANGESTORE d z 0 1 WITHSCORES -> (error) ERR syntax error
                """);
    }

    @Test
    void zrangestoreReplacesOrDeletesItsDestination() {
        transcript.check("""
                ZRANGESTORE words z 2 3 BYSCORE -> 2
                ZRANGE words 0 -1 WITHSCORES -> [b, "2", c, "3"]
                ZRANGESTORE words missing 0 -1 -> 0
                EXISTS words -> 0
                """);
    }

    @Test
    void rangesAreRemoved() {
        transcript.check("""
                ZREMRANGEBYRANK z 0 0 -> 1
                ZREMRANGEBYSCORE z (2 3 -> 1
                ZRANGE z 0 -1 -> [b, d]
                ZREMRANGEBYRANK missing 0 1 -> 0
                ZREMRANGEBYLEX words - + -> 4
                EXISTS words -> 0
                """);
    }
}
