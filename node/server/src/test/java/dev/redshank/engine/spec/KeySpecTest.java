package dev.redshank.engine.spec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.resp.Request;
import dev.redshank.rig.Transcript;
import dev.redshank.store.Keyspace;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeySpecTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void keysAreFoundByPosition() {
        transcript.check("""
                COMMAND GETKEYS GET k -> [k]
                COMMAND GETKEYS MSET a 1 b 2 -> [a, b]
                COMMAND GETKEYS BLPOP a b 0 -> [a, b]
                COMMAND GETKEYS LCS a b LEN -> [a, b]
                COMMAND GETKEYS OBJECT ENCODING k -> [k]
                COMMAND GETKEYS PING x -> (error) ERR The command has no key arguments
                """);
    }

    @Test
    void keysAreFoundByTheirCount() {
        transcript.check("""
                COMMAND GETKEYS ZUNIONSTORE d 2 a b WEIGHTS 1 2 -> [d, a, b]
                COMMAND GETKEYS MSETEX 2 a 1 b 2 EX 5 -> [a, b]
                COMMAND GETKEYS EVAL script 0 -> []
                COMMAND GETKEYS ZUNION 3 a b -> (error) ERR Invalid arguments specified for command
                COMMAND GETKEYS ZUNION x a -> (error) ERR Invalid arguments specified for command
                COMMAND GETKEYS ZUNION -1 a -> (error) ERR Invalid arguments specified for command
                """);
    }

    @Test
    void eachKeyHasItsFlags() {
        transcript.check("""
                COMMAND GETKEYSANDFLAGS LMOVE a b LEFT LEFT -> [[a, [RW, access, delete]], [b, [RW, insert]]]
                COMMAND GETKEYSANDFLAGS DEL a -> [[a, [RM, delete]]]
                """);
    }

    @Test
    void commandInfoShowsFlagsAndCategoriesAndSpecifications() {
        transcript.check("""
                COMMAND INFO xread -> [[xread, -4, [readonly, blocking, movablekeys], 0, 0, 0, ["@read", "@stream",
                    "@slow", "@blocking"], [], [[flags, [RO, access], begin_search, [type, keyword, spec, [keyword,
                    STREAMS, startfrom, 1]], find_keys, [type, range, spec, [lastkey, -1, keystep, 1, limit, 2]]]], []]]
                COMMAND INFO spublish -> [[spublish, 3, [pubsub, loading, stale, fast], 1, 1, 1, ["@pubsub", "@fast"],
                    [], [[flags, [not_key], begin_search, [type, index, spec, [index, 1]], find_keys, [type, range,
                    spec, [lastkey, 0, keystep, 1, limit, 0]]]], []]]
                """);
    }

    @Test
    void whatACommandDoesToAKeyDecidesThePermissionThatItNeeds() {
        transcript.check("""
                ACL SETUSER u on nopass +@all %R~r %W~w
                AUTH u x
                GET r -> nil
                LPUSH w x -> 1
                SET w v -> OK
                DEL w -> 1
                EXISTS w -> 0
                GET w -> (error) NOPERM No permissions to access a key
                DEL r -> (error) NOPERM No permissions to access a key
                """);
    }

    @ParameterizedTest
    @CsvSource({
        "'XREAD COUNT 1 STREAMS a b 0 0', 1, 'a b'",
        "'XREAD COUNT 1 streams a 0', -1, a",
        "'XREAD COUNT 1 STREAMS', 1, ''",
        "'XREAD COUNT 1', 1, ''",
        "'XREAD COUNT 1', -1, ''"
    })
    void keysFollowAKeywordThatIsSoughtFromEitherEnd(String line, int searchFrom, String expected) {
        KeySpec spec =
                new KeySpec(KeyUse.READ, new KeySpec.AfterKeyword("STREAMS", searchFrom), new KeySpec.Range(-1, 1, 2));
        assertThat(keys(spec, line)).isEqualTo(expected);
    }

    @Test
    void anUnknownSpecificationFindsNoKeys() {
        assertThat(keys(KeySpec.unknown(KeyUse.READ), "SORT k")).isEmpty();
    }

    private String keys(KeySpec spec, String line) {
        Keyspace keyspace = transcript.node().keyspace();
        long scope = keyspace.openScope();
        KeyList keys = new KeyList();
        List<byte[]> words = Stream.of(line.split(" ", -1))
                .map(word -> word.getBytes(ISO_8859_1))
                .toList();
        assertThat(spec.collect(Request.of(words, keyspace.storage().scratch()), keys))
                .isTrue();
        List<String> found = IntStream.range(0, keys.size())
                .mapToObj(i -> keys.key(i).toString())
                .toList();
        keyspace.closeScope(scope);
        return String.join(" ", found);
    }
}
