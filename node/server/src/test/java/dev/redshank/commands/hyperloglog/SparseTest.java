package dev.redshank.commands.hyperloglog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SparseTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void theBytesEqualThoseOfRedis() {
        transcript.check("""
                PFADD h a b c
                GET h ->
                    "HYLL\\x01\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x80`\\xf3\\x80P\\xb1\\x84K\\xfb\\x80BZ"
                PFDEBUG DECODE h -> "Z:8436 v:1,1 Z:4274 v:2,1 Z:3068 v:1,1 Z:603"
                PFDEBUG ENCODING h -> sparse
                PFADD h m{1..1200}
                EVAL "return redis.sha1hex(redis.call('GET', 'h'))" 0 -> ff151125befa37a1239a68aebd0177c5fd297b05
                """);
    }

    @Test
    void turningDenseKeepsTheCount() {
        transcript.check("""
                PFADD h m{1..100}
                PFDEBUG TODENSE h -> 1
                (log) -> PFDEBUG TODENSE h
                PFDEBUG TODENSE h -> 0
                STRLEN h -> 12304
                PFCOUNT h -> 100
                PFDEBUG DECODE h -> (error) ERR HLL encoding is not sparse
                PFDEBUG WHAT h -> (error) ERR Unknown PFDEBUG subcommand 'WHAT'
                PFDEBUG ENCODING missing -> (error) ERR The specified key does not exist
                """);
    }

    @Test
    void neighbouringRegistersWithOneValueAreJoined() {
        transcript.check("""
                SET h "HYLL\\x01\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x80\\x80\\x80\\x80\\x80\\x80\\x00\\x84\\x7f\\xf8"
                PFMERGE d h -> OK
                PFDEBUG DECODE d -> "v:1,4 v:1,1 z:1 v:2,1 Z:16377"
                """);
    }

    @Test
    void runsThatDoNotCoverTheRegistersExactlyAreCorrupt() {
        transcript.check("""
                PFADD long a
                APPEND long hello
                PFCOUNT long -> (error) INVALIDOBJ Corrupted HLL object detected
                SET short "HYLL\\x01\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x80\\x00"
                PFCOUNT short -> (error) INVALIDOBJ Corrupted HLL object detected
                PFADD short a -> (error) INVALIDOBJ Corrupted HLL object detected
                PFMERGE d short -> (error) INVALIDOBJ Corrupted HLL object detected
                """);
    }

    @Test
    void saturatedRegistersAreCorrectedFor() {
        transcript.check("""
                PFADD h m{1..100}
                PFDEBUG TODENSE h
                SETRANGE h 16 "\\xf3\\x3c\\xcf"
                PFCOUNT h -> 104
                """);
    }

    @Test
    void getregListsEveryRegister() {
        transcript.check("PFADD h a");
        assertThat(transcript.client().list("PFDEBUG GETREG h"))
                .hasSize(16384)
                .containsOnlyOnce(2L)
                .containsOnly(0L, 2L);
    }

    @Test
    void theSelfTestPasses() {
        transcript.check("PFSELFTEST -> OK");
    }
}
