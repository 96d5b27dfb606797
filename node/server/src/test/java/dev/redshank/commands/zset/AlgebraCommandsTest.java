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
class AlgebraCommandsTest {
    @AutoClose
    private final Transcript transcript;

    AlgebraCommandsTest(int limit) {
        transcript = new Transcript("zset-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                ZADD x 1 a 2 b 3 c
                ZADD y 10 b 1 c 30 d
                SADD set a c
                SET string v
                """);
    }

    @Test
    void scoresAreWeightedAndAggregated() {
        transcript.check("""
                ZUNION 2 x y WITHSCORES -> [a, "1", c, "4", b, "12", d, "30"]
                ZINTER 2 x y WEIGHTS 2 0.5 WITHSCORES -> [c, "6.5", b, "9"]
                ZINTER 2 x y AGGREGATE MIN WITHSCORES -> [c, "1", b, "2"]
                ZUNION 2 x y AGGREGATE MAX WITHSCORES -> [a, "1", c, "3", b, "10", d, "30"]
                """);
    }

    @Test
    void aPlainSetScoresOneAndAMissingKeyIsEmpty() {
        transcript.check("""
                ZINTER 2 x set WITHSCORES -> [a, "2", c, "4"]
                ZDIFF 3 x set missing WITHSCORES -> [b, "2"]
                ZINTER 2 x missing -> []
                ZUNION 2 set missing -> [a, c]
                ZUNION 2 x string -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void aScoreThatIsNotANumberBecomesZero() {
        transcript.check("""
                ZADD high inf a
                ZADD low -inf a
                ZUNION 2 high low WITHSCORES -> [a, "0"]
                ZUNION 1 high WEIGHTS 0 WITHSCORES -> [a, "0"]
                """);
    }

    @Test
    void aStoredResultReplacesAnyTypeAndAnEmptyOneDeletes() {
        transcript.check("""
                ZUNIONSTORE string 2 x y -> 4
                ZINTERSTORE x 2 x y -> 2
                ZRANGE x 0 -1 WITHSCORES -> [c, "4", b, "12"]
                ZDIFFSTORE x 2 x y -> 0
                EXISTS x -> 0
                """);
    }

    @Test
    void aDifferenceWithManySmallSetsIsTheSame() {
        transcript.check("""
                SADD big a b m{1..300}
                ZDIFFSTORE d 5 big x y set missing -> 300
                ZMSCORE d a m7 -> [nil, "1"]
                """);
    }

    @Test
    void zintercardStopsAtItsLimit() {
        transcript.check("""
                SADD big m{1..600}
                ZINTERCARD 2 x y -> 2
                ZINTERCARD 2 x y LIMIT 1 -> 1
                ZINTERCARD 1 big LIMIT 3 -> 3
                """);
    }

    @Test
    void eachCommandTakesOnlyItsOwnOptions() {
        transcript.check("""
                ZUNION 0 x -> (error) ERR at least 1 input key is needed for 'zunion' command
                ZUNION 2 x -> (error) ERR syntax error
                ZUNION 2 x y WEIGHTS 1 -> (error) ERR syntax error
                ZUNION 1 x WEIGHTS w -> (error) ERR weight value is not a float
                ZUNION 1 x AGGREGATE AVG -> (error) ERR syntax error
                ZUNION 1 x LIMIT 1 -> (error) ERR syntax error
                ZDIFF 1 x WEIGHTS 1 -> (error) ERR syntax error
                ZUNIONSTORE d 1 x WITHSCORES -> (error) ERR syntax error
                ZINTERCARD 1 x LIMIT -1 -> (error) ERR LIMIT can't be negative
                ZINTERCARD 1 x WITHSCORES -> (error) ERR syntax error
                """);
    }
}
