package dev.redshank.commands.zset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on listpacks and on the large encoding. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class MemberCommandsTest {
    @AutoClose
    private final Transcript transcript;

    MemberCommandsTest(int limit) {
        transcript = new Transcript("zset-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                ZADD z 1 a 2 b 3.5 c
                SET string v
                """);
    }

    @Test
    void conditionsDecideWhichMembersAreWritten() {
        transcript.check("""
                ZADD z NX 9 a 4 d -> 1
                ZADD z XX CH 0 a 5 e -> 1
                ZADD z GT CH 1 b 9 c -> 1
                ZADD z LT CH 1 b 9 d -> 1
                ZADD z CH 0 a -> 0
                (log) -> (nothing)
                ZRANGE z 0 -1 WITHSCORES -> [a, "0", b, "1", d, "4", c, "9"]
                ZADD missing XX 1 a -> 0
                EXISTS missing -> 0
                """);
    }

    @Test
    void anIncrementReturnsTheScoreOrNil() {
        transcript.check("""
                ZINCRBY z 0.5 a -> "1.5"
                ZINCRBY z 7 new -> "7"
                ZADD z NX INCR 1 a -> nil
                ZADD z GT INCR -1 a -> nil
                ZINCRBY z inf a -> inf
                ZINCRBY z -inf a -> (error) ERR resulting score is not a number (NaN)
                """);
    }

    @Test
    void aBadZaddWritesNothing() {
        transcript.check("""
                ZADD z 1 x nan y -> (error) ERR value is not a valid float
                ZADD z 1 x 2 -> (error) ERR syntax error
                ZADD z NX CH -> (error) ERR syntax error
                ZADD z NX XX 1 x -> (error) ERR XX and NX options at the same time are not compatible
                ZADD z GT LT 1 x -> (error) ERR GT, LT, and/or NX options at the same time are not compatible
                ZADD z INCR 1 x 2 y -> (error) ERR INCR option supports a single increment-element pair
                ZADD string 1 x -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                ZCARD z -> 3
                """);
    }

    @Test
    void scoresAndRanksAreLookedUp() {
        transcript.check("""
                ZSCORE z c -> "3.5"
                ZMSCORE z a q -> ["1", nil]
                ZSCORE missing a -> nil
                ZCARD missing -> 0
                ZRANK z c -> 2
                ZREVRANK z c -> 0
                ZRANK z b WITHSCORE -> [1, "2"]
                ZRANK z q -> nil
                ZRANK missing q WITHSCORE -> nil
                ZRANK z a SCORE -> (error) ERR syntax error
                ZRANK z a WITHSCORE x -> (error) ERR wrong number of arguments for 'zrank' command
                """);
    }

    @Test
    void removingTheLastMemberDeletesTheKey() {
        transcript.check("""
                ZREM z a q -> 1
                ZREM missing a -> 0
                ZREM z b c -> 2
                EXISTS z -> 0
                """);
    }

    @Test
    void zscanFiltersByPattern() {
        transcript.check("""
                ZSCAN z 0 MATCH c COUNT 100 -> ["0", [c, "3.5"]]
                ZSCAN missing 0 -> ["0", []]
                """);
    }

    @Test
    void aNegativeCountMayRepeatMembers() {
        transcript.check("""
                ZADD one 1 x
                ZRANDMEMBER one -> x
                ZRANDMEMBER one -2 WITHSCORES -> [x, "1", x, "1"]
                ZRANDMEMBER z 5 -> (any order) [a, b, c]
                ZRANDMEMBER missing -> nil
                ZRANDMEMBER missing 1 -> []
                ZRANDMEMBER z 1 SCORES -> (error) ERR syntax error
                ZRANDMEMBER z 1 WITHSCORES x -> (error) ERR syntax error
                ZRANDMEMBER z -9223372036854775807 WITHSCORES -> (error) ERR value is out of range
                """);
    }

    @Test
    void aPopTakesTheLowestOrHighestScores() {
        transcript.check("""
                ZPOPMIN z -> [a, "1"]
                ZPOPMAX z 5 -> [c, "3.5", b, "2"]
                ZPOPMIN z -> []
                ZPOPMIN z -1 -> (error) ERR value is out of range, must be positive
                ZPOPMIN z 1 2 -> (error) ERR syntax error
                """);
    }

    @Test
    void zmpopTakesFromTheFirstSetAndIsLoggedAsAPlainPop() {
        transcript.check("""
                ZMPOP 2 missing z MIN -> [z, [[a, "1"]]]
                (log) -> ZPOPMIN z 1
                ZMPOP 1 z MAX COUNT 5 -> [z, [[c, "3.5"], [b, "2"]]]
                (log) -> ZPOPMAX z 2
                ZMPOP 1 z MIN -> nil
                ZMPOP 0 z MIN -> (error) ERR numkeys should be greater than 0
                ZMPOP 1 z MID -> (error) ERR syntax error
                ZMPOP 1 z MIN COUNT 0 -> (error) ERR count should be greater than 0
                ZMPOP 1 z MIN x -> (error) ERR syntax error
                """);
    }

    @Test
    void blockingPopsWaitForMembers() {
        transcript.check("""
                BZPOPMAX missing z 0 -> [z, c, "3.5"]
                (log) -> ZPOPMAX z
                a: BZPOPMIN q 0 -> (no reply)
                b: BZMPOP 0 1 q MAX COUNT 5 -> (no reply)
                ZADD q 1 x 2 y 3 z -> 3
                a: -> [q, x, "1"]
                b: -> [q, [[z, "3"], [y, "2"]]]
                (log) -> ZADD q 1 x 2 y 3 z; ZPOPMIN q; ZPOPMAX q 2
                MULTI
                BZPOPMIN q 0
                EXEC -> [nil]
                """);
    }

    @Test
    void resp3HasDoublesAndPairs() {
        transcript.check("""
                HELLO 3
                ZSCORE z a -> (double) 1.0
                ZRANGE z 1 2 WITHSCORES -> [[b, (double) 2.0], [c, (double) 3.5]]
                ZPOPMIN z -> [a, (double) 1.0]
                ZPOPMIN z 1 -> [[b, (double) 2.0]]
                """);
    }

    @Test
    void aPositiveCountGivesDistinctMembers() {
        assertThat(transcript.client().list("ZRANDMEMBER z 2"))
                .hasSize(2)
                .doesNotHaveDuplicates()
                .isSubsetOf("a", "b", "c");
    }
}
