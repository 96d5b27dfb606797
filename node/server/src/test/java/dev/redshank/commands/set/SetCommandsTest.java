package dev.redshank.commands.set;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Transcript;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on intsets and listpacks, and on hash tables. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class SetCommandsTest {
    @AutoClose
    private final Transcript transcript;

    SetCommandsTest(int limit) {
        transcript = new Transcript("set-max-intset-entries " + limit, "set-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SADD s a b c
                SADD t b c d 1
                SADD numbers 1 2 3
                SET string v
                """);
    }

    @Test
    void onlyNewMembersCount() {
        transcript.check("""
                SADD s a d d -> 1
                SADD s a -> 0
                (log) -> (nothing)
                SCARD s -> 4
                SCARD missing -> 0
                SISMEMBER s d -> 1
                SISMEMBER missing d -> 0
                SMISMEMBER s a q -> [1, 0]
                SADD string a -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void aSetOfIntegersTakesOtherMembers() {
        transcript.check("""
                SADD numbers 70000 -5000000000 -> 2
                SISMEMBER numbers 01 -> 0
                SADD numbers x -> 1
                SMEMBERS numbers -> (any order) ["-5000000000", "1", "2", "3", "70000", x]
                """);
    }

    @Test
    void removingTheLastMemberDeletesTheKey() {
        transcript.check("""
                SREM s a q -> 1
                SREM missing a -> 0
                SREM s b c -> 2
                EXISTS s -> 0
                SMEMBERS s -> []
                """);
    }

    @Test
    void smoveMovesOnlyAMemberOfTheSource() {
        transcript.check("""
                SMOVE s new a -> 1
                SMOVE s t b -> 1
                SMOVE s t q -> 0
                SMOVE missing t a -> 0
                SMOVE s s c -> 1
                SMOVE s string c -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                SMEMBERS s -> [c]
                SMEMBERS new -> [a]
                SCARD t -> 4
                """);
    }

    @Test
    void aMissingKeyIsAnEmptyOperand() {
        transcript.check("""
                SINTER s t -> (any order) [b, c]
                SINTER s missing -> []
                SUNION s t missing -> (any order) ["1", a, b, c, d]
                SDIFF s t missing -> [a]
                SDIFF missing s -> []
                SINTER missing string -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                """);
    }

    @Test
    void aStoredResultReplacesAnyTypeAndAnEmptyOneDeletes() {
        transcript.check("""
                SINTERSTORE string s t -> 2
                SMEMBERS string -> (any order) [b, c]
                SUNIONSTORE s s t -> 5
                SDIFFSTORE t t s -> 0
                EXISTS t -> 0
                """);
    }

    @Test
    void aDifferenceWithManySmallSetsIsTheSame() {
        transcript.check("""
                SADD big {1..200}
                SDIFFSTORE d big numbers t s numbers -> 197
                SMISMEMBER d 3 4 -> [0, 1]
                """);
    }

    @Test
    void sintercardStopsAtItsLimit() {
        transcript.check("""
                SADD big {1..300}
                SINTERCARD 2 s t -> 2
                SINTERCARD 2 big big LIMIT 150 -> 150
                SINTERCARD 1 s LIMIT 0 -> 3
                SINTERCARD 0 s -> (error) ERR numkeys should be greater than 0
                SINTERCARD 2 s -> (error) ERR Number of keys can't be greater than number of args
                SINTERCARD 1 s LIMIT -1 -> (error) ERR LIMIT can't be negative
                SINTERCARD 1 s MAX 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void aNegativeCountMayRepeatMembers() {
        transcript.check("""
                SADD one x
                SRANDMEMBER one -> x
                SRANDMEMBER one -3 -> [x, x, x]
                SRANDMEMBER s 10 -> (any order) [a, b, c]
                SRANDMEMBER s 0 -> []
                SRANDMEMBER missing -> nil
                SRANDMEMBER missing 2 -> []
                SRANDMEMBER s 1 2 -> (error) ERR syntax error
                """);
    }

    @Test
    void poppingEverythingIsLoggedAsADeletion() {
        transcript.check("""
                SADD one x
                SPOP one -> x
                (log) -> SREM one x
                SPOP s 0 -> []
                SPOP s 3 -> (any order) [a, b, c]
                (log) -> UNLINK s
                SPOP s -> nil
                SPOP s 1 -> []
                SPOP t -1 -> (error) ERR value is out of range, must be positive
                SPOP t 1 2 -> (error) ERR syntax error
                """);
    }

    @Test
    void sscanFiltersByPattern() {
        transcript.check("""
                SSCAN s 0 MATCH a COUNT 100 -> ["0", [a]]
                SSCAN missing 0 -> ["0", []]
                SSCAN s x -> (error) ERR invalid cursor
                SSCAN s 0 NOVALUES -> (error) ERR syntax error
                SSCAN s 0 TYPE set -> (error) ERR syntax error
                """);
    }

    @Test
    void resp3HasATypeForSets() {
        transcript.check("""
                HELLO 3
                SMEMBERS s -> (set) [a, b, c]
                SINTER s t -> (set) [b, c]
                SUNION s missing -> (set) [a, b, c]
                SPOP s 5 -> (set) [a, b, c]
                """);
    }

    @Test
    void spopIsLoggedAsTheRemovalOfWhatItChose() {
        transcript.check("SADD big m{1..50}");
        List<Object> popped = transcript.client().list("SPOP big 2");
        assertThat(transcript.log()).endsWith("; SREM big " + popped.get(0) + " " + popped.get(1));
        assertThat(transcript.client().list("SMEMBERS big")).hasSize(48).doesNotContainAnyElementsOf(popped);
    }

    @Test
    void aPositiveCountGivesDistinctMembers() {
        transcript.check("SADD big m{1..50}");
        assertThat(transcript.client().list("SRANDMEMBER big 30"))
                .hasSize(30)
                .doesNotHaveDuplicates()
                .isSubsetOf(transcript.client().list("SMEMBERS big"));
    }
}
