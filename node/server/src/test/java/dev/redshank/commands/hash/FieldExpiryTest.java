package dev.redshank.commands.hash;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on hashes that begin as listpacks, and on hash tables. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class FieldExpiryTest {
    @AutoClose
    private final Transcript transcript;

    FieldExpiryTest(int limit) {
        transcript = new Transcript("hash-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                HSET h a 1 b 2 c 3
                """);
    }

    @Test
    void anExpiryIsSetAndReadInAnyUnit() {
        transcript.check("""
                HEXPIRE h 100 FIELDS 2 a q -> [1, -2]
                (log) -> HPEXPIREAT h now+100s FIELDS 1 a
                HTTL h FIELDS 3 a b q -> [100, -1, -2]
                HEXPIREAT h 4000000000 FIELDS 1 b -> [1]
                HPEXPIRETIME h FIELDS 1 b -> [4000000000000]
                HPEXPIREAT h 4000000001000 FIELDS 1 b -> [1]
                HEXPIRETIME h FIELDS 1 b -> [4000000001]
                HPTTL missing FIELDS 1 a -> [-2]
                HEXPIRE missing 1 FIELDS 1 a -> [-2]
                """);
    }

    @Test
    void aConditionIsJudgedForEachField() {
        transcript.check("""
                HEXPIRE h 100 FIELDS 1 a
                HEXPIRE h 200 XX FIELDS 2 a b -> [1, 0]
                HEXPIRE h 300 NX FIELDS 2 a b -> [0, 1]
                HEXPIRE h 250 GT FIELDS 3 a b c -> [1, 0, 0]
                HEXPIRE h 280 LT FIELDS 3 a b c -> [0, 1, 1]
                """);
    }

    @Test
    void aTimeThatHasPassedDeletesTheField() {
        transcript.check("""
                HEXPIREAT h 1 FIELDS 1 a -> [2]
                (log) -> HDEL h a
                HEXPIRE h 0 FIELDS 2 b c -> [2, 2]
                EXISTS h -> 0
                """);
    }

    @Test
    void hpersistAndHsetDropAnExpiry() {
        transcript.check("""
                HEXPIRE h 100 FIELDS 2 a b
                HPERSIST h FIELDS 3 a c q -> [1, -1, -2]
                (log) -> HPERSIST h FIELDS 1 a
                HSET h b 5
                HTTL h FIELDS 2 a b -> [-1, -1]
                HPERSIST missing FIELDS 1 a -> [-2]
                """);
    }

    @Test
    void anIncrementKeepsTheExpiryAndTheLogSaysSo() {
        transcript.check("""
                HEXPIRE h 100 FIELDS 1 a
                HINCRBY h a 1 -> 2
                HINCRBYFLOAT h a 0.5 -> "2.5"
                (log) -> MULTI; HSET h a 2.5; HPEXPIREAT h now+100s FIELDS 1 a; EXEC
                HTTL h FIELDS 1 a -> [100]
                """);
    }

    @Test
    void aFieldThatIsDueIsDeletedInTheBackground() {
        transcript.check("""
                HPEXPIRE h 50 FIELDS 1 a
                (400 ms pass)
                (log) -> HPEXPIREAT h now FIELDS 1 a; HDEL h a
                HGETALL h -> (pairs) {b: "2", c: "3"}
                """);
    }

    @Test
    void aFieldThatIsDueIsHiddenBeforeItIsDeleted() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                HPEXPIRE h 20 FIELDS 2 a b
                (50 ms pass)
                HGET h a -> nil
                HGETALL h -> [c, "3"]
                HINCRBY h a 5 -> 5
                HTTL h FIELDS 2 a b -> [-1, -2]
                """);
    }

    @Test
    void aHashWhoseFieldsAreAllDueIsEmpty() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                HPEXPIRE h 20 FIELDS 3 a b c
                (50 ms pass)
                HRANDFIELD h -> nil
                HRANDFIELD h 2 -> []
                HDEL h a b c -> 0
                HGETALL h -> []
                """);
    }

    @Test
    void hgetexChangesTheExpiryOfWhatItReads() {
        transcript.check("""
                HGETEX h FIELDS 1 a -> ["1"]
                HGETEX h EX 100 FIELDS 2 a q -> ["1", nil]
                (log) -> HPEXPIREAT h now+100s FIELDS 1 a
                HGETEX h PERSIST FIELDS 2 a b -> ["1", "2"]
                (log) -> HPERSIST h FIELDS 1 a
                HGETEX h PXAT 1 FIELDS 1 a -> ["1"]
                (log) -> HDEL h a
                HGETEX missing EX 1 FIELDS 1 a -> [nil]
                """);
    }

    @Test
    void hsetexWritesAllFieldsOrNone() {
        transcript.check("""
                HSETEX h FNX FIELDS 2 d 4 a 9 -> 0
                HSETEX h FXX FIELDS 2 a 9 d 4 -> 0
                HSETEX h NX FIELDS 1 a 9 -> 0
                HSETEX missing XX FIELDS 1 a 9 -> 0
                HMGET h a d -> ["1", nil]
                HSETEX h XX FXX FIELDS 1 a 9 -> 1
                HSETEX new NX FNX FIELDS 1 a 1 -> 1
                """);
    }

    @Test
    void hsetexIsLoggedAsHsetAndAnAbsoluteExpiry() {
        transcript.check("""
                HSETEX h EX 100 FIELDS 1 a 5 -> 1
                (log) -> MULTI; HSET h a 5; HPEXPIREAT h now+100s FIELDS 1 a; EXEC
                HSETEX h KEEPTTL FIELDS 2 a 6 b 7 -> 1
                (log) -> MULTI; HSET h a 6 b 7; HPEXPIREAT h now+100s FIELDS 1 a; EXEC
                HTTL h FIELDS 2 a b -> [100, -1]
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                HEXPIRE h 100 FIELDS 2 a -> (error) ERR numfields should be greater than 0 and match the provided number
                    of fields
                HEXPIRE h 100 FIELDS 0 a -> (error) ERR numfields should be greater than 0 and match the provided number
                    of fields
                HEXPIRE h 100 NX 1 a -> (error) ERR numfields should be greater than 0 and match the provided number of
                    fields
                HEXPIRE h -1 FIELDS 1 a -> (error) ERR invalid expire time in 'hexpire' command
                HEXPIRE h 100 NX XX FIELDS 1 a -> (error) ERR NX and XX, GT or LT options at the same time are not
                    compatible
                HPEXPIREAT h 70368744177664 FIELDS 1 a -> (error) ERR invalid expire time in 'hpexpireat' command
                HTTL h FIELDS 2 a -> (error) ERR syntax error
                HTTL h FIELD 1 a -> (error) ERR syntax error
                HSETEX h FIELDS 1 a 1 b -> (error) ERR numfields should be greater than 0 and match the provided number
                    of fields
                HSETEX h NX XX FIELDS 1 a 1 -> (error) ERR syntax error
                HSETEX h PERSIST FIELDS 1 a 1 -> (error) ERR syntax error
                HGETEX h EX 1 PERSIST FIELDS 1 a -> (error) ERR syntax error
                HGETEX h EX FIELDS 1 a -> (error) ERR syntax error
                """);
    }

    @Test
    void optionsMayFollowTheFields() {
        try (Transcript own = new Transcript()) {
            own.check("""
                HSETEX h FIELDS 1 EX 1 EX 60 -> 1
                HEXPIRE h 10 FIELDS 1 EX GT -> [0]
                HTTL h FIELDS 1 EX -> [60]
                HGETEX h FIELDS 1 EX PERSIST -> ["1"]
                (log) -> HPERSIST h FIELDS 1 EX
                HSETEX h FIELDS 1 a 1 b 2 -> (error) ERR numfields should be...
                """);
        }
    }
}
