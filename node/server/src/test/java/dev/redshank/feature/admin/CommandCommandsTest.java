package dev.redshank.feature.admin;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CommandCommandsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void infoGivesArityFlagsKeyPositionsAndCategories() {
        play(rig.start(), """
                COMMAND INFO get nope -> [[get, 2, [readonly, fast], 1, 1, 1, ["@read", "@string", "@fast"], [], [[flags, [RO, access], ...]], nil]
                COMMAND INFO mset -> [[mset, -3, [write, denyoom], 1, -1, 2, ...range, spec, [lastkey, -1, keystep, 2, limit, 0]...
                COMMAND INFO rename -> [[rename, 3, [write], 1, 2, 1, ...
                COMMAND INFO zunion -> [[zunion, -3, [readonly, movablekeys], 0, 0, 0, ...[type, keynum, spec, [keynumidx, 0, ...
                COMMAND INFO xread -> ...[type, keyword, spec, [keyword, STREAMS, startfrom, 1]]...
                COMMAND INFO config|get -> [[config|get, -3, [admin, noscript, loading, stale], 0, 0, 0, ...
                """);
    }

    @Test
    void docsDescribeArgumentsAsATree() {
        play(rig.start(), """
                COMMAND DOCS get nope -> [get, [summary, ..., since, "1.0.0", group, string, ...[[name, key, type, key, ...key_spec_index, 0]]]]
                COMMAND DOCS set -> ...type, oneof, ...type, pure-token, ...token, NX...type, unix-time, ...
                COMMAND DOCS mset -> ...type, block, flags, [multiple], arguments, ...
                COMMAND DOCS sort -> ...token, GET, flags, [optional, multiple, multiple_token]...
                """);
    }

    @Test
    void everyCommandIsCountedDescribedAndDocumented() {
        RigClient client = rig.start().client();
        int count = (int) client.number("COMMAND COUNT");
        assertThat(client.list("COMMAND")).hasSize(count);
        assertThat(client.map("COMMAND DOCS")).hasSize(count);
        assertThat(client.list("COMMAND LIST")).contains("get", "config|get").hasSizeGreaterThan(count);
    }

    @Test
    void listFilters() {
        play(rig.start(), """
                COMMAND LIST FILTERBY PATTERN GETR* -> [getrange]
                COMMAND LIST FILTERBY ACLCAT hyperloglog -> [...pfadd...]
                COMMAND LIST FILTERBY MODULE x -> []
                COMMAND LIST FILTERBY COLOUR x -> (error) ERR syntax error
                COMMAND LIST x -> (error) ERR syntax error
                """);
    }

    @Test
    void getkeysPicksTheKeysOutOfARequest() {
        play(rig.start(), """
                COMMAND GETKEYS MSET a 1 b 2 -> [a, b]
                COMMAND GETKEYS EVAL s 0 -> []
                COMMAND GETKEYSANDFLAGS LMOVE a b LEFT LEFT -> [[a, [RW, access, delete]], [b, [RW, insert]]]
                COMMAND GETKEYS NOPE a -> (error) ERR Invalid command specified
                COMMAND GETKEYS PING a -> (error) ERR The command has no key arguments
                COMMAND GETKEYS GET a b -> (error) ERR Invalid number of arguments specified for command
                COMMAND GETKEYS ZUNION 9 a -> (error) ERR Invalid arguments specified for command
                """);
    }
}
