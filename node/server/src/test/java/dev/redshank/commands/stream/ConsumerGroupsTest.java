package dev.redshank.commands.stream;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConsumerGroupsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                XADD s 1 f a
                XADD s 2 f b
                XADD s 3 f c
                XGROUP CREATE s g 0
                """);
    }

    @Test
    void aGroupIsCreatedOnceAndNeedsAStream() {
        transcript.check("""
                XGROUP CREATE s g $ -> (error) BUSYGROUP Consumer Group name already exists
                XGROUP CREATE new g $ -> (error) ERR The XGROUP subcommand requires the key to exist. Note that for
                    CREATE you may want to use the MKSTREAM option to create an empty stream automatically.
                XGROUP CREATE new g $ MKSTREAM -> OK
                TYPE new -> stream
                XGROUP DESTROY new g -> 1
                XGROUP DESTROY new g -> 0
                """);
    }

    @Test
    void badGroupOptionsAreRefused() {
        transcript.check("""
                XGROUP CREATE s h 0 ENTRIESREAD -2 -> (error) ERR value for ENTRIESREAD must be positive or -1
                XGROUP CREATE s h 0 ENTRIESREAD -> (error) ERR unknown subcommand or wrong number of arguments for
                    'CREATE'. Try XGROUP HELP.
                XGROUP CREATE s h 0 MKSTREAM MKSTREAM ENTRIESREAD 1 -> (error) ERR unknown subcommand or wrong number of
                    arguments for 'CREATE'. Try XGROUP HELP.
                XGROUP SETID s g 0 MKSTREAM -> (error) ERR unknown subcommand or wrong number of arguments for 'SETID'.
                    Try XGROUP HELP.
                XGROUP SETID s g 0 ENTRIESREAD 1 ENTRIESREAD 1 -> (error) ERR unknown subcommand or wrong number of
                    arguments for 'SETID'. Try XGROUP HELP.
                XGROUP SETID s h 0 -> (error) NOGROUP No such consumer group 'h' for key name 's'
                """);
    }

    @Test
    void eachNewEntryGoesToOneConsumer() {
        transcript.check("""
                XREADGROUP GROUP g ann COUNT 1 STREAMS s > -> [[s, [[1-0, [f, a]]]]]
                XREADGROUP GROUP g bob STREAMS s > -> [[s, [[2-0, [f, b]], [3-0, [f, c]]]]]
                XREADGROUP GROUP g cy STREAMS s > -> nil
                XPENDING s g -> [3, 1-0, 3-0, [[ann, "1"], [bob, "2"]]]
                XINFO CONSUMERS s g -> [[name, ann, pending, 1, idle, ..., inactive, ...], [name, bob, pending, 2, idle, ...,
                    inactive, ...], [name, cy, pending, 0, idle, ..., inactive, -1]]
                """);
    }

    @Test
    void aDeliveryIsLoggedWithItsTime() {
        transcript.check("""
                XREADGROUP GROUP g ann COUNT 1 STREAMS s >
                (log) -> MULTI; XGROUP CREATECONSUMER s g ann; XCLAIM s g ann 0 1-0 TIME now RETRYCOUNT 1 FORCE JUSTID
                    LASTID 1-0; XGROUP SETID s g 1-0 ENTRIESREAD 1; EXEC
                """);
    }

    @Test
    void anAcknowledgedEntryIsNoLongerPending() {
        transcript.check("""
                XREADGROUP GROUP g ann COUNT 1 STREAMS s >
                XREADGROUP GROUP g ann NOACK STREAMS s >
                XACK s g 1 2 -> 1
                XACK s h 1 -> 0
                XACK missing g 1 -> 0
                XPENDING s g -> [0, nil, nil, nil]
                """);
    }

    @Test
    void aConsumerReadsItsHistoryAgainWithNilForADeletedEntry() {
        transcript.check("""
                XREADGROUP GROUP g ann STREAMS s >
                XDEL s 2
                XREADGROUP GROUP g ann COUNT 2 STREAMS s 0 -> [[s, [[1-0, [f, a]], [2-0, nil]]]]
                XREADGROUP GROUP g bob STREAMS s 0 -> [[s, []]]
                XPENDING s g - + 10 -> [[1-0, ann, ..., 2], [2-0, ann, ..., 1], [3-0, ann, ..., 1]]
                """);
    }

    @Test
    void xpendingFiltersByRangeAndIdleTimeAndConsumer() {
        transcript.check("""
                XREADGROUP GROUP g ann COUNT 2 STREAMS s >
                (200 ms pass)
                XREADGROUP GROUP g bob STREAMS s >
                XPENDING s g IDLE 150 - + 10 -> [[1-0, ann, ..., 1], [2-0, ann, ..., 1]]
                XPENDING s g (1-0 2 10 -> [[2-0, ann, ..., 1]]
                XPENDING s g - + 1 -> [[1-0, ann, ..., 1]]
                XPENDING s g - + 10 bob -> [[3-0, bob, ..., 1]]
                XPENDING s g - + 10 cy -> []
                XPENDING s g - + -> (error) ERR syntax error
                XPENDING s h -> (error) NOGROUP No such key 's' or consumer group 'h'
                """);
    }

    @Test
    void deletingAConsumerDropsItsPendingEntries() {
        transcript.check("""
                XGROUP CREATECONSUMER s g ann -> 1
                XGROUP CREATECONSUMER s g ann -> 0
                XREADGROUP GROUP g ann STREAMS s >
                XGROUP DELCONSUMER s g ann -> 3
                XGROUP DELCONSUMER s g ann -> 0
                XPENDING s g -> [0, nil, nil, nil]
                """);
    }

    @Test
    void theLagFollowsThePositionOfTheGroup() {
        transcript.check("""
                XINFO GROUPS s -> [[name, g, consumers, 0, pending, 0, last-delivered-id, 0-0, entries-read, nil, lag,
                    3]]
                XGROUP SETID s g $ ENTRIESREAD 3 -> OK
                XINFO GROUPS s -> [[name, g, consumers, 0, pending, 0, last-delivered-id, 3-0, entries-read, 3, lag, 0]]
                XGROUP SETID s g 1 -> OK
                XDEL s 2
                XINFO GROUPS s -> [[name, g, consumers, 0, pending, 0, last-delivered-id, 1-0, entries-read, nil, lag,
                    nil]]
                """);
    }

    @Test
    void aBlockedConsumerIsWokenByAnEntryOrByTheLossOfItsGroup() {
        transcript.check("""
                a: XREADGROUP GROUP g ann BLOCK 0 STREAMS s > -> [[s, [[1-0, [f, a]], [2-0, [f, b]], [3-0, [f, c]]]]]
                a: XREADGROUP GROUP g ann BLOCK 0 STREAMS s > -> (no reply)
                XADD s 4 f d
                a: -> [[s, [[4-0, [f, d]]]]]
                a: XREADGROUP GROUP g ann BLOCK 0 STREAMS s > -> (no reply)
                XGROUP DESTROY s g
                a: -> (error) NOGROUP No such key 's' or consumer group 'g' in XREADGROUP with GROUP option
                """);
    }

    @Test
    void badGroupReadsAreRefused() {
        transcript.check("""
                XREADGROUP GROUP h c STREAMS s > -> (error) NOGROUP No such key 's' or consumer group 'h' in XREADGROUP
                    with GROUP option
                XREADGROUP GROUP g c STREAMS s $ -> (error) ERR The $ ID is meaningless in the context of XREADGROUP:
                    you want to read the history of this consumer by specifying a proper ID, or use the > ID to get new
                    messages. The $ ID would just return an empty result set.
                XREADGROUP GROUP g c STREAMS s t > -> (error) ERR Unbalanced 'xreadgroup' list of streams: for each
                    stream key an ID or '>' must be specified.
                XREADGROUP COUNT 1 NOACK STREAMS s > -> (error) ERR Missing GROUP option for XREADGROUP
                """);
    }

    @Test
    void aGroupMayBeCalledStreams() {
        transcript.check("""
                COMMAND GETKEYS XREADGROUP GROUP streams streams NOACK COUNT 1 STREAMS a b > > -> [a, b]
                """);
    }
}
