package dev.redshank.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A command that reports no progress looks like a hang, and its node would be replaced while it works. */
class ProgressTest {
    private static final int ELEMENTS = 8192;

    @AutoClose
    private static final Rig RIG = new Rig();

    private static final RigNode NODE =
            RIG.start("list-max-listpack-size 1", "stream-node-max-entries 1", "lazyfree-lazy-user-del no");

    @BeforeAll
    static void fill() {
        String script = """
                for i = 1, %d do
                  redis.call('rpush', 'list', i) redis.call('sadd', 'set', 'm' .. i) redis.call('hset', 'hash', i, i)
                  redis.call('geoadd', 'zset', i / 1000, 0, 'm' .. i) redis.call('xadd', 'stream', i, 'f', i) redis.call('set', i, i)
                end""".formatted(ELEMENTS);
        assertThat(NODE.client().call(List.of("EVAL", script, "0"))).isNull();
        NODE.client().run("XGROUP CREATE stream g 0", "XREADGROUP GROUP g c STREAMS stream >", "SETRANGE text 100 x");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "LRANGE list 0 -1",
                "LPOS list none",
                "LREM list 0 none",
                "LINSERT list BEFORE none x",
                "SORT list DESC LIMIT 0 1",
                "COPY list copy REPLACE",
                "DUMP list",
                "SMEMBERS set",
                "SINTERCARD 2 set set",
                "SUNIONSTORE copy set set",
                "SRANDMEMBER set -9000",
                "COPY set copy REPLACE",
                "DUMP set",
                "HGETALL hash",
                "HSCAN hash 0 COUNT 9000",
                "MEMORY USAGE hash SAMPLES 0",
                "ZRANGE zset 0 -1",
                "ZINTERCARD 2 zset set",
                "ZUNIONSTORE copy 2 zset set",
                "ZRANDMEMBER zset -9000",
                "GEOSEARCH zset FROMLONLAT 0 0 BYRADIUS 5000 km",
                "XRANGE stream - +",
                "XPENDING stream g - + 9000",
                "XINFO STREAM stream FULL COUNT 0",
                "KEYS none*",
                "LCS text text",
                "EVAL 'for i = 1, 100000 do end' 0",
                "EVAL 'local t = {1} for i = 1, 13 do t = {t, t} end return t' 0"
            })
    void aLongCommandReportsAsItGoes(String command) {
        AtomicInteger reports = new AtomicInteger();
        NODE.client().run("DEL copy");
        NODE.keyspace().storage().progress().listen(reports::incrementAndGet);

        NODE.client().run(command);

        assertThat(reports.get()).isGreaterThanOrEqualTo(4);
    }
}
