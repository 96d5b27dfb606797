package dev.redshank.commands.hash;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on listpacks and on hash tables. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class HashCommandsTest {
    @AutoClose
    private final Transcript transcript;

    HashCommandsTest(int limit) {
        transcript = new Transcript("hash-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                HSET h a 1 b two
                SET string v
                """);
    }

    @Test
    void onlyNewFieldsCount() {
        transcript.check("""
                HSET h a 9 c 3 -> 1
                HMSET h d 4 -> OK
                HSETNX h a 0 -> 0
                HSETNX h e 5 -> 1
                HSETNX new a 1 -> 1
                HGETALL h -> (pairs) {a: "9", b: two, c: "3", d: "4", e: "5"}
                HSET h a 1 b -> (error) ERR wrong number of arguments for 'hset' command
                HSET string a 1 -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void fieldsAreReadOneOrSeveralAtATime() {
        transcript.check("""
                HGET h a -> "1"
                HGET h q -> nil
                HMGET h b q -> [two, nil]
                HEXISTS h a -> 1
                HEXISTS h q -> 0
                HSTRLEN h b -> 3
                HSTRLEN h q -> 0
                HLEN h -> 2
                HKEYS h -> (any order) [a, b]
                HVALS h -> (any order) ["1", two]
                """);
    }

    @Test
    void aMissingKeyIsAnEmptyHash() {
        transcript.check("""
                HGET missing a -> nil
                HMGET missing a -> [nil]
                HLEN missing -> 0
                HGETALL missing -> []
                HDEL missing a -> 0
                HGETDEL missing FIELDS 1 a -> [nil]
                HRANDFIELD missing -> nil
                HRANDFIELD missing 1 -> []
                HSCAN missing 0 -> ["0", []]
                """);
    }

    @Test
    void removingTheLastFieldDeletesTheKey() {
        transcript.check("""
                HDEL h a q -> 1
                HGETDEL h FIELDS 2 b q -> [two, nil]
                (log) -> HDEL h b
                EXISTS h -> 0
                """);
    }

    @Test
    void aFieldIsACounter() {
        transcript.check("""
                HINCRBY h a 5 -> 6
                HINCRBY h n -1 -> -1
                HINCRBY h b 1 -> (error) ERR hash value is not an integer
                HINCRBY h a 9223372036854775807 -> (error) ERR increment or decrement would overflow
                HINCRBYFLOAT h f 0.1 -> "0.1"
                HINCRBYFLOAT h f 0.2 -> "0.3"
                (log) -> HSET h f 0.3
                HINCRBYFLOAT h b 1 -> (error) ERR hash value is not a float
                HINCRBYFLOAT h f x -> (error) ERR value is not a valid float
                HINCRBYFLOAT h f inf -> (error) ERR value is NaN or Infinity
                """);
    }

    @Test
    void aNegativeCountMayRepeatFields() {
        transcript.check("""
                HSET one f v
                HRANDFIELD one -> f
                HRANDFIELD one -2 WITHVALUES -> [f, v, f, v]
                HRANDFIELD h 5 -> (any order) [a, b]
                HRANDFIELD h 1 VALUES -> (error) ERR syntax error
                HRANDFIELD h -9223372036854775807 WITHVALUES -> (error) ERR value is out of range
                """);
    }

    @Test
    void hscanFiltersByPatternAndMayLeaveValuesOut() {
        transcript.check("""
                HSCAN h 0 MATCH a COUNT 100 -> ["0", [a, "1"]]
                HSCAN h 0 MATCH b COUNT 100 NOVALUES -> ["0", [b]]
                HSCAN h 0 COUNT 0 -> (error) ERR syntax error
                """);
    }

    @Test
    void resp3HasMapsAndPairs() {
        transcript.check("""
                HSET one f v
                HELLO 3
                HGETALL h -> {a: "1", b: two}
                HRANDFIELD one -2 WITHVALUES -> [[f, v], [f, v]]
                """);
    }
}
