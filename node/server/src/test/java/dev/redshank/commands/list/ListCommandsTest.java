package dev.redshank.commands.list;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on lists that are one listpack, and on lists of many. */
@ParameterizedClass
@ValueSource(ints = {128, 2})
class ListCommandsTest {
    @AutoClose
    private final Transcript transcript;

    ListCommandsTest(int limit) {
        transcript = new Transcript("list-max-listpack-size " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                RPUSH l a b c a b c a
                SET string v
                """);
    }

    @Test
    void elementsArePushedAtEitherEnd() {
        transcript.check("""
                LPUSH new b a -> 2
                RPUSH new c -> 3
                LPUSHX new z -> 4
                RPUSHX new d -> 5
                LRANGE new 0 -1 -> [z, a, b, c, d]
                LPUSHX missing a -> 0
                LLEN missing -> 0
                LLEN new -> 5
                LPUSH string a -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void indexesCountFromEitherEnd() {
        transcript.check("""
                LINDEX l 1 -> b
                LINDEX l -2 -> c
                LINDEX l 7 -> nil
                LINDEX l -8 -> nil
                LINDEX missing 0 -> nil
                LRANGE l 1 3 -> [b, c, a]
                LRANGE l -2 100 -> [c, a]
                LRANGE l -100 0 -> [a]
                LRANGE l 3 2 -> []
                LRANGE missing 0 -1 -> []
                """);
    }

    @Test
    void lsetReplacesOnlyAnElementThatExists() {
        transcript.check("""
                LSET l 0 x -> OK
                LSET l -2 y -> OK
                LSET l 7 z -> (error) ERR index out of range
                LSET l -8 z -> (error) ERR index out of range
                LSET missing 0 z -> (error) ERR no such key
                LRANGE l 0 -1 -> [x, b, c, a, b, y, a]
                """);
    }

    @Test
    void linsertUsesTheFirstPivot() {
        transcript.check("""
                LINSERT l BEFORE b x -> 8
                LINSERT l AFTER c y -> 9
                LINSERT l AFTER q z -> -1
                LINSERT missing AFTER a z -> 0
                LINSERT l UNDER a z -> (error) ERR syntax error
                LRANGE l 0 -1 -> [a, x, b, c, y, a, b, c, a]
                """);
    }

    @Test
    void lremRemovesFromTheEndThatTheSignNames() {
        transcript.check("""
                LREM l 1 b -> 1
                LREM l -2 a -> 2
                LRANGE l 0 -1 -> [a, c, b, c]
                LREM l 0 c -> 2
                LREM l 0 q -> 0
                (log) -> (nothing)
                LREM missing 0 a -> 0
                """);
    }

    @Test
    void ltrimDeletesAListThatItEmpties() {
        transcript.check("""
                LTRIM l 1 -3 -> OK
                LRANGE l 0 -1 -> [b, c, a, b]
                LTRIM l 5 9 -> OK
                EXISTS l -> 0
                LTRIM missing 0 1 -> OK
                """);
    }

    @Test
    void lposTakesARankAndACountAndALength() {
        transcript.check("""
                LPOS l b -> 1
                LPOS l q -> nil
                LPOS missing a -> nil
                LPOS l a RANK 2 -> 3
                LPOS l a RANK -1 COUNT 2 -> [6, 3]
                LPOS l a COUNT 0 -> [0, 3, 6]
                LPOS l a COUNT 0 MAXLEN 4 -> [0, 3]
                LPOS l a RANK 0 -> (error) ERR RANK can't be zero: use 1 to start from the first match, 2 from the
                    second ... or use negative to start from the end of the list
                LPOS l a COUNT -1 -> (error) ERR COUNT can't be negative
                LPOS l a MAXLEN -1 -> (error) ERR MAXLEN can't be negative
                LPOS l a FIRST 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void aPopWithACountReturnsAnArray() {
        transcript.check("""
                LPOP l -> a
                RPOP l 2 -> [a, c]
                LPOP l 0 -> []
                LPOP l 100 -> [b, c, a, b]
                EXISTS l -> 0
                LPOP l -> nil
                LPOP l 1 -> nil
                LPOP l -1 -> (error) ERR value is out of range, must be positive
                LPOP l 1 2 -> (error) ERR wrong number of arguments for 'lpop' command
                """);
    }

    @Test
    void lmpopTakesFromTheFirstListAndIsLoggedAsAPlainPop() {
        transcript.check("""
                LMPOP 2 missing l LEFT -> [l, [a]]
                (log) -> LPOP l 1
                LMPOP 1 l RIGHT COUNT 100 -> [l, [a, c, b, a, c, b]]
                (log) -> RPOP l 6
                LMPOP 1 l LEFT -> nil
                LMPOP 0 l LEFT -> (error) ERR numkeys should be greater than 0
                LMPOP 2 l LEFT -> (error) ERR syntax error
                LMPOP 1 l UP -> (error) ERR syntax error
                LMPOP 1 l LEFT COUNT 0 -> (error) ERR count should be greater than 0
                LMPOP 1 l LEFT x -> (error) ERR syntax error
                """);
    }

    @Test
    void anElementMovesBetweenListsOrWithinOne() {
        transcript.check("""
                LMOVE l new LEFT RIGHT -> a
                RPOPLPUSH l l -> a
                LRANGE l 0 -1 -> [a, b, c, a, b, c]
                LMOVE new l RIGHT RIGHT -> a
                EXISTS new -> 0
                LMOVE missing l LEFT LEFT -> nil
                LMOVE l string LEFT LEFT -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                LLEN l -> 7
                """);
    }

    @Test
    void blockingFormsThatNeedNotWaitAreLoggedAsPlainOnes() {
        transcript.check("""
                BLPOP missing l 0 -> [l, a]
                (log) -> LPOP l
                BRPOP l 0 -> [l, a]
                (log) -> RPOP l
                BLMPOP 0 1 l LEFT COUNT 2 -> [l, [b, c]]
                (log) -> LPOP l 2
                BLMOVE l new LEFT RIGHT 0 -> a
                (log) -> LMOVE l new LEFT RIGHT
                BRPOPLPUSH l new 0 -> c
                (log) -> RPOPLPUSH l new
                """);
    }

    @Test
    void blockingFormsWaitForAPush() {
        transcript.check("""
                a: BLMOVE q new LEFT RIGHT 0 -> (no reply)
                b: BLMPOP 0 1 q RIGHT COUNT 5 -> (no reply)
                RPUSH q x y z -> 3
                a: -> x
                b: -> [q, [z, y]]
                LRANGE new 0 -1 -> [x]
                """);
    }

    @Test
    void blockingFormsAnswerAtOnceInATransaction() {
        transcript.check("""
                MULTI
                BLPOP q 0
                BLMPOP 0 1 q LEFT
                BLMOVE q l LEFT LEFT 0
                EXEC -> [nil, nil, nil]
                """);
    }
}
