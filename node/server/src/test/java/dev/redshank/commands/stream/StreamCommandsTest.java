package dev.redshank.commands.stream;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on streams of one node, and on streams of several. */
@ParameterizedClass
@ValueSource(ints = {100, 2})
class StreamCommandsTest {
    @AutoClose
    private final Transcript transcript;

    StreamCommandsTest(int limit) {
        transcript = new Transcript("stream-node-max-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                XADD s 1-1 a 1
                XADD s 1-2 b 2
                XADD s 2-0 c 3 d 4
                XADD s 3-0 a 5
                """);
    }

    @Test
    void anIdIsCompletedFromTheLastOne() {
        transcript.check("""
                XADD s 3-* f v -> 3-1
                (log) -> XADD s 3-1 f v
                XADD s 4-* f v -> 4-0
                XADD s 5 f v -> 5-0
                XADD new 0-* f v -> 0-1
                XADD s 4000000000000-7 f v -> 4000000000000-7
                XADD s * f v -> 4000000000000-8
                XLEN s -> 9
                """);
    }

    @Test
    void anIdFromTheClockIsLogged() {
        transcript.check("""
                XADD s * f v -> now-0
                (log) -> XADD s now-0 f v
                """);
    }

    @Test
    void idsMustGrow() {
        transcript.check("""
                XADD s 3-0 f v -> (error) ERR The ID specified in XADD is equal or smaller than the target stream top
                    item
                XADD s 2-* f v -> (error) ERR The ID specified in XADD is equal or smaller than the target stream top
                    item
                XADD new 0-0 f v -> (error) ERR The ID specified in XADD must be greater than 0-0
                XADD s 18446744073709551615-18446744073709551615 f v
                XADD s * f v -> (error) ERR The stream has exhausted the last possible ID, unable to add more items
                """);
    }

    @Test
    void aBadXaddCreatesNoStream() {
        transcript.check("""
                XADD new x f v -> (error) ERR Invalid stream ID specified as stream command argument
                XADD new * f v g -> (error) ERR wrong number of arguments for 'xadd' command
                XADD new MAXLEN 1 * -> (error) ERR wrong number of arguments for 'xadd' command
                XADD new NOMKSTREAM MAXLEN 1 -> (error) ERR wrong number of arguments for 'xadd' command
                XADD new LIMIT 1 * f v -> (error) ERR syntax error, LIMIT cannot be used without specifying a trimming
                    strategy
                XADD new NOMKSTREAM * f v -> nil
                XLEN new -> 0
                """);
    }

    @Test
    void aBoundMayBePartialOrExclusive() {
        transcript.check("""
                XRANGE s 1 1 -> [[1-1, [a, "1"]], [1-2, [b, "2"]]]
                XRANGE s (1-2 + COUNT 1 -> [[2-0, [c, "3", d, "4"]]]
                XREVRANGE s (3-0 - COUNT 2 -> [[2-0, [c, "3", d, "4"]], [1-2, [b, "2"]]]
                XRANGE s 3 1 -> []
                XRANGE s - + COUNT 0 -> nil
                XRANGE missing - + -> []
                XRANGE s - (0-0 -> (error) ERR invalid end ID for the interval
                XRANGE s (18446744073709551615-18446744073709551615 + -> (error) ERR invalid start ID for the interval
                XRANGE s ( + -> (error) ERR Invalid stream ID specified as stream command argument
                XRANGE s - + FIRST 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void anEmptyStreamKeepsItsKeyAndItsLastId() {
        transcript.check("""
                XDEL s 1-1 9-9 -> 1
                XDEL s 1-2 x -> (error) ERR Invalid stream ID specified as stream command argument
                XDEL missing 1 -> 0
                XTRIM s MAXLEN 0 -> 3
                EXISTS s -> 1
                XADD s 3-0 f v -> (error) ERR The ID specified in XADD is equal or smaller than the target stream top
                    item
                """);
    }

    @Test
    void aTrimIsLoggedAsTheLengthThatItLeft() {
        transcript.check("""
                XTRIM s MINID = 1-2 -> 1
                (log) -> XTRIM s MAXLEN = 3
                XTRIM s MAXLEN 9 -> 0
                (log) -> (nothing)
                XADD s MAXLEN 2 4-0 f v -> 4-0
                (log) -> XADD s MAXLEN = 2 4-0 f v
                XRANGE s - + -> [[3-0, [a, "5"]], [4-0, [f, v]]]
                XTRIM missing MAXLEN 0 -> 0
                """);
    }

    @Test
    void badTrimsAreRefused() {
        transcript.check("""
                XTRIM s MAXLEN -1 -> (error) ERR The MAXLEN argument must be >= 0.
                XTRIM s MAXLEN 1 MINID 1 -> (error) ERR syntax error, MAXLEN and MINID options at the same time are not
                    compatible
                XTRIM s MAXLEN 1 LIMIT 1 -> (error) ERR syntax error, LIMIT cannot be used without the special ~ option
                XTRIM s MAXLEN ~ 1 LIMIT -1 -> (error) ERR The LIMIT argument must be >= 0.
                XTRIM s LIMIT 0 -> (error) ERR syntax error, XTRIM must be called with a trimming strategy
                XTRIM s MAXLEN 1 NOMKSTREAM -> (error) ERR syntax error
                XTRIM s MAXLEN 1 LIMIT -> (error) ERR syntax error
                """);
    }

    @Test
    void xsetidCannotContradictTheEntries() {
        transcript.check("""
                XSETID s 2-0 -> (error) ERR The ID specified in XSETID is smaller than the target stream top item
                XSETID s 9-0 ENTRIESADDED 1 -> (error) ERR The entries_added specified in XSETID is smaller than the
                    target stream length
                XSETID s 9-0 ENTRIESADDED -1 -> (error) ERR entries_added must be positive
                XSETID s 9-0 MAXDELETEDID 10-0 -> (error) ERR The ID specified in XSETID is smaller than the provided
                    max_deleted_entry_id
                XSETID s 9-0 WHAT 1 -> (error) ERR syntax error
                XSETID missing 1-0 -> (error) ERR no such key
                XSETID s 9-0 ENTRIESADDED 20 MAXDELETEDID 8-0 -> OK
                XSETID s 7-0 -> (error) ERR The ID specified in XSETID is smaller than current max_deleted_entry_id
                XSETID s 9-5 -> OK
                XADD s 9-* f v -> 9-6
                """);
    }

    @Test
    void xreadAnswersOnlyForStreamsWithNewerEntries() {
        transcript.check("""
                XADD t 1-0 f v
                XREAD COUNT 1 STREAMS s t missing 1-1 0 0 -> [[s, [[1-2, [b, "2"]]]], [t, [[1-0, [f, v]]]]]
                XREAD STREAMS s missing $ $ -> nil
                HELLO 3
                XREAD COUNT 0 STREAMS s t 2 1 -> {s: [[3-0, [a, "5"]]]}
                """);
    }

    @Test
    void aBlockedXreadGetsWhatFollowsTheIdThatItSaw() {
        transcript.check("""
                a: XREAD BLOCK 0 STREAMS s missing $ $ -> (no reply)
                b: XREAD BLOCK 0 STREAMS s 4-0 -> (no reply)
                XADD s 4-0 f v
                a: -> [[s, [[4-0, [f, v]]]]]
                b: -> (no reply)
                XADD s 5-0 g w
                b: -> [[s, [[5-0, [g, w]]]]]
                XREAD BLOCK 20 STREAMS s $ -> nil
                """);
    }

    @Test
    void badReadsAreRefused() {
        transcript.check("""
                XREAD STREAMS s t 0 -> (error) ERR Unbalanced 'xread' list of streams: for each stream key an ID, '+', or '$' must be specified.
                XREAD STREAMS s > -> (error) ERR The > ID can be specified only when calling XREADGROUP using the GROUP
                    <group> <consumer> option.
                XREAD NOACK STREAMS s 0 -> (error) ERR The NOACK option is only supported by XREADGROUP. You called
                    XREAD instead.
                XREAD GROUP g c STREAMS s 0 -> (error) ERR The GROUP option is only supported by XREADGROUP. You called
                    XREAD instead.
                XREAD BLOCK -1 STREAMS s 0 -> (error) ERR timeout is negative
                XREAD COUNT 1 BLOCK -> (error) ERR syntax error
                XREAD BLOCK 1 COUNT -> (error) ERR syntax error
                XREAD COUNT 1 STREAMS -> (error) ERR syntax error
                XREAD COUNT 1 GROUP g -> (error) ERR syntax error
                """);
    }
}
