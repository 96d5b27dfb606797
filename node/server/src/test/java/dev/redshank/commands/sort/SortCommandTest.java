package dev.redshank.commands.sort;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SortCommandTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                RPUSH l 3 10 1 2
                MSET w_1 30 w_2 20 w_3 10 name_1 one name_2 two
                HSET h_1 f 5
                HSET h_2 f 4
                """);
    }

    @Test
    void elementsSortAsNumbersUnlessAlphaIsGiven() {
        transcript.check("""
                SORT l -> ["1", "2", "3", "10"]
                SORT l DESC -> ["10", "3", "2", "1"]
                SORT l ALPHA ASC -> ["1", "10", "2", "3"]
                SORT_RO l LIMIT 1 2 -> ["2", "3"]
                SORT l LIMIT -1 -1 -> ["1", "2", "3", "10"]
                SORT l LIMIT 9 1 -> []
                SORT missing -> []
                """);
    }

    @Test
    void numbersAreReadAsStrtodReadsThem() {
        transcript.check("""
                RPUSH n " 2" "" 1e1 -inf 1 1
                SORT n -> ["-inf", "", "1", "1", " 2", "1e1"]
                RPUSH n x
                SORT n -> (error) ERR One or more scores can't be converted into double
                """);
    }

    @Test
    void weightsComeFromOtherKeysOrTheirFields() {
        transcript.check("""
                SORT l BY w_* -> ["10", "3", "2", "1"]
                SORT l BY h_*->f DESC -> ["1", "2", "3", "10"]
                SORT l BY name_* ALPHA LIMIT 2 2 -> ["1", "2"]
                SORT l BY h_* -> ["1", "10", "2", "3"]
                """);
    }

    @Test
    void getReplacesEachElement() {
        transcript.check("""
                SORT l LIMIT 0 3 GET # GET name_* GET h_*->f -> ["1", one, "5", "2", two, "4", "3", nil, nil]
                SORT l LIMIT 0 1 GET constant GET name_*->f GET h_*-> GET h_*-x->f -> [nil, nil, nil, nil]
                """);
    }

    @Test
    void aFieldThatIsDueIsMissing() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                HSET h_2 g 1
                HPEXPIRE h_1 20 FIELDS 1 f
                HPEXPIRE h_2 20 FIELDS 1 g
                (50 ms pass)
                SORT l GET h_*->f -> [nil, "4", nil, nil]
                """);
    }

    @Test
    void aPatternWithoutAStarKeepsTheOrderOfTheSource() {
        transcript.check("""
                SORT l BY nosort -> ["3", "10", "1", "2"]
                SORT l BY nosort DESC LIMIT 1 2 -> ["1", "10"]
                SORT l BY nosort LIMIT 0 0 -> []
                ZADD z 1 c 2 b 3 a
                SORT z BY nosort LIMIT 0 2 -> [c, b]
                SORT z BY nosort DESC -> [a, b, c]
                SORT z ALPHA -> [a, b, c]
                """);
    }

    @Test
    void aSetIsPutInOrderIfItIsStoredOrSeenByAScript() {
        transcript.check("""
                SADD s c a b
                SORT s BY nosort -> (any order) [a, b, c]
                SORT s BY nosort STORE d -> 3
                LRANGE d 0 -1 -> [a, b, c]
                EVAL "return redis.call('SORT', 's', 'BY', 'nosort')" 0 -> [a, b, c]
                """);
    }

    @Test
    void storeWritesAListAndAnEmptyResultDeletesIt() {
        transcript.check("""
                SORT l GET name_* STORE d -> 4
                LRANGE d 0 -1 -> [one, two, "", ""]
                SORT missing STORE d -> 0
                EXISTS d -> 0
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                SORT w_1 -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                SORT w_1 BY nosort -> (error) WRONGTYPE Operation against a key holding the wrong kind of value
                SORT l LIMIT 1 -> (error) ERR syntax error
                SORT l UP -> (error) ERR syntax error
                SORT_RO l STORE d -> (error) ERR syntax error
                """);
    }

    @Test
    void patternsNeedTheRightToReadEveryKey() {
        transcript.check("""
                ACL SETUSER narrow on nopass ~l +@all
                AUTH narrow x
                SORT l BY w_* -> (error) ERR BY option of SORT denied due to insufficient ACL permissions.
                SORT l GET w_* -> (error) ERR GET option of SORT denied due to insufficient ACL permissions.
                SORT l BY nosort -> ["3", "10", "1", "2"]
                """);
    }

    @Test
    void theLastDestinationIsTheKeyThatIsWritten() {
        transcript.check("""
                COMMAND GETKEYS SORT l BY STORE LIMIT 0 1 GET STORE ALPHA STORE a STORE b -> [l, b]
                COMMAND GETKEYS SORT l -> [l]
                """);
    }
}
