package dev.redshank.commands.stream;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ClaimCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                XADD s 1 f a
                XADD s 2 f b
                XADD s 3 f c
                XGROUP CREATE s g 0
                XREADGROUP GROUP g ann COUNT 2 STREAMS s >
                XGROUP CREATECONSUMER s g bob
                """);
    }

    @Test
    void onlyAnEntryThatHasBeenIdleLongEnoughIsClaimed() {
        transcript.check("""
                XCLAIM s g bob 100000 1 -> []
                (50 ms pass)
                XCLAIM s g bob 20 1-0 3-0 -> [[1-0, [f, a]]]
                (log) -> XCLAIM s g bob 0 1-0 TIME now RETRYCOUNT 2 FORCE JUSTID LASTID 2-0
                XCLAIM s g bob 0 2 JUSTID -> [2-0]
                XPENDING s g - + 10 -> [[1-0, bob, ..., 2], [2-0, bob, ..., 1]]
                """);
    }

    @Test
    void optionsSetWhatIsRecorded() {
        transcript.check("""
                XCLAIM s g bob 0 3-0 FORCE IDLE 5000 RETRYCOUNT 7 -> [[3-0, [f, c]]]
                (log) -> XCLAIM s g bob 0 3-0 TIME now-5s RETRYCOUNT 7 FORCE JUSTID LASTID 2-0
                XCLAIM s g bob 0 1-0 TIME 1000 -> [[1-0, [f, a]]]
                (log) -> XCLAIM s g bob 0 1-0 TIME 1000 RETRYCOUNT 2 FORCE JUSTID LASTID 2-0
                XCLAIM s g bob 0 1-0 TIME 4000000000000 -> [[1-0, [f, a]]]
                (log) -> XCLAIM s g bob 0 1-0 TIME now RETRYCOUNT 3 FORCE JUSTID LASTID 2-0
                XCLAIM s g bob 0 9 TIME -1 LASTID 3 -> []
                XREADGROUP GROUP g bob STREAMS s > -> nil
                """);
    }

    @Test
    void claimingADeletedEntryDropsIt() {
        transcript.check("""
                XDEL s 1
                XCLAIM s g bob 0 1 -> []
                (log) -> XACK s g 1-0
                XPENDING s g -> [1, 2-0, 2-0, [[ann, "1"]]]
                """);
    }

    @Test
    void xautoclaimReturnsACursorAndTheDeletedIds() {
        transcript.check("""
                XAUTOCLAIM s g bob 100000 - -> [0-0, [], []]
                XAUTOCLAIM s g bob 0 - COUNT 1 -> [2-0, [[1-0, [f, a]]], []]
                XDEL s 1
                XAUTOCLAIM s g bob 0 0 JUSTID -> [0-0, [2-0], [1-0]]
                XPENDING s g -> [1, 2-0, 2-0, [[bob, "1"]]]
                """);
    }

    @Test
    void badClaimsAreRefused() {
        transcript.check("""
                XCLAIM s h bob 0 1 -> (error) NOGROUP No such key 's' or consumer group 'h'
                XCLAIM s g bob x 1 -> (error) ERR Invalid min-idle-time argument for XCLAIM
                XCLAIM s g bob 0 1 IDLE -> (error) ERR Unrecognized XCLAIM option 'IDLE'
                XCLAIM s g bob 0 1 SOON 1 -> (error) ERR Unrecognized XCLAIM option 'SOON'
                XCLAIM s g bob 0 1 IDLE x -> (error) ERR Invalid IDLE option argument for XCLAIM
                XAUTOCLAIM missing g bob 0 - -> (error) NOGROUP No such key 'missing' or consumer group 'g'
                XAUTOCLAIM s g bob 0 - COUNT 0 -> (error) ERR COUNT must be > 0
                XAUTOCLAIM s g bob 0 - ALL -> (error) ERR syntax error
                """);
    }

    @Test
    void aBlockedReadClaimsAnEntryOnceItIsIdleOrReleased() {
        try (Transcript own = new Transcript()) {
            own.check("""
                XADD q 1-1 f v
                XGROUP CREATE q g 0
                XREADGROUP GROUP g slow STREAMS q >
                b: XREADGROUP GROUP g quick BLOCK 0 CLAIM 500 STREAMS q > -> (no reply)
                (400 ms pass)
                b: -> (no reply)
                (200 ms pass)
                b: -> [[q, [[1-1, [f, v], ..., 1]]]]
                c: XREADGROUP GROUP g third BLOCK 0 CLAIM 100000 STREAMS q > -> (no reply)
                XNACK q g FAIL IDS 1 1-1 -> 1
                c: -> [[q, [[1-1, [f, v], ..., 2]]]]
                XPENDING q g -> [1, 1-1, 1-1, [[third, "1"]]]
                """);
        }
    }
}
