package dev.redshank.commands.stream;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StreamNodesTest {
    @AutoClose
    private final Transcript transcript = new Transcript("stream-node-max-entries 2");

    @BeforeEach
    void createKeys() {
        transcript.check("""
                XADD s 1 f a
                XADD s 2 f b
                XADD s 3 f c
                XADD s 4 f d
                XADD s 5 f e
                """);
    }

    @Test
    void anApproximateTrimRemovesOnlyWholeNodes() {
        transcript.check("""
                XTRIM s MAXLEN ~ 4 -> 0
                XTRIM s MAXLEN ~ 0 LIMIT 3 -> 2
                (log) -> XTRIM s MAXLEN = 3
                XTRIM s MINID ~ 5 LIMIT 0 -> 2
                XLEN s -> 1
                """);
    }

    @Test
    void xinfoDescribesTheStream() {
        transcript.check("""
                XDEL s 2
                XINFO STREAM s -> (pairs) {entries-added: 5, first-entry: [1-0, [f, a]], groups: 0, last-entry: [5-0,
                    [f, e]], last-generated-id: 5-0, length: 4, max-deleted-entry-id: 2-0, radix-tree-keys: 3,
                    radix-tree-nodes: ..., recorded-first-entry-id: 1-0}
                XTRIM s MAXLEN 0
                HELLO 3
                XINFO STREAM s -> {entries-added: 5, first-entry: nil, groups: 0, last-entry: nil, last-generated-id:
                    5-0, length: 0, max-deleted-entry-id: 2-0, radix-tree-keys: 0, radix-tree-nodes: ...,
                    recorded-first-entry-id: 0-0}
                """);
    }

    @Test
    void xinfoFullListsEntriesAndGroupsUpToACount() {
        transcript.check("""
                XGROUP CREATE s g 0
                XREADGROUP GROUP g c COUNT 2 STREAMS s >
                XINFO STREAM s FULL COUNT 1 -> (pairs) {entries-added: 5, entries: [[1-0, [f, a]]], groups: [[name, g,
                    last-delivered-id, 2-0, entries-read, 2, lag, 3, pel-count, 2, pending, [[1-0, c, now, 1]],
                    consumers, [[name, c, seen-time, now, active-time, now, pel-count, 2, pending, [[1-0, now, 1]]]]]],
                    last-generated-id: 5-0, length: 5, max-deleted-entry-id: 0-0, radix-tree-keys: 3, radix-tree-nodes:
                   ..., recorded-first-entry-id: 1-0}
                XGROUP DESTROY s g
                XINFO STREAM s FULL -> (pairs) {entries-added: 5, entries: [[1-0, [f, a]], [2-0, [f, b]], [3-0, [f, c]],
                    [4-0, [f, d]], [5-0, [f, e]]], groups: [], last-generated-id: 5-0, length: 5, max-deleted-entry-id:
                    0-0, radix-tree-keys: 3, radix-tree-nodes: ..., recorded-first-entry-id: 1-0}
                """);
    }

    @Test
    void aBadXinfoIsRefused() {
        transcript.check("""
                XINFO STREAM missing -> (error) ERR no such key
                XINFO STREAM s ALL -> (error) ERR unknown subcommand or wrong number of arguments for 'STREAM'. Try
                    XINFO HELP.
                XINFO STREAM s FULL COUNT -> (error) ERR unknown subcommand or wrong number of arguments for 'STREAM'.
                    Try XINFO HELP.
                XINFO STREAM s FULL MAX 1 -> (error) ERR unknown subcommand or wrong number of arguments for 'STREAM'.
                    Try XINFO HELP.
                XINFO CONSUMERS s g -> (error) NOGROUP No such consumer group 'g' for key name 's'
                """);
    }
}
