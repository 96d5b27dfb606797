package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupStatus;
import io.fabric8.kubernetes.client.dsl.Resource;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One cluster is backed up, restored beside itself, and followed by a third. */
@Tag("full")
class TransferIT extends StoryTest {
    private static final String STORAGE = "{volume: {claimName: backups, path: origin}}";
    private static final String AOF = "config: {appendonly: 'yes'}";

    /** All keys but those that the load goes on writing. */
    private static final String AT_REST = "[^k]*";

    /** Sums a digest of each matching key's name, type, expiry and value. */
    private static final String DIGEST = """
            local read = {string = {'GET'}, list = {'LRANGE', 0, -1}, set = {'SMEMBERS'}, hash = {'HMGET', 'a', 'b'},
                zset = {'ZRANGE', 0, -1, 'WITHSCORES'}, stream = {'XRANGE', '-', '+'}}
            local sum = 0
            for _, key in ipairs(redis.call('KEYS', ARGV[1])) do
                local kind = redis.call('TYPE', key).ok
                local text = key .. kind .. cjson.encode(redis.call(read[kind][1], key, unpack(read[kind], 2)))
                    .. redis.call('PEXPIRETIME', key)
                if kind == 'stream' then text = text .. cjson.encode(redis.call('XPENDING', key, 'group')) end
                if kind == 'hash' then text = text .. redis.call('HLEN', key) .. redis.call('HPEXPIRETIME', key, 'FIELDS', 1, 'a')[1] end
                sum = sum + tonumber(redis.sha1hex(text):sub(1, 8), 16)
            end
            return sum
            """.replaceAll("\\s", "\t");

    private static final List<String> EVERY_TYPE = List.of(
            "SET typed:string# value PXAT 4000000000000",
            "RPUSH typed:list# a b #",
            "SADD typed:set# 1 2 #",
            "ZADD typed:zset# 1.5 a # b",
            "HSET typed:hash# a 1 b #",
            "HPEXPIREAT typed:hash# 4000000000000 FIELDS 1 a",
            "XADD typed:stream# 1-1 field #",
            "XGROUP CREATE typed:stream# group 0",
            "XREADGROUP GROUP group reader STREAMS typed:stream# >");

    @Test
    @Order(1)
    void backsUpAReshardedClusterUnderLoad() {

        start("origin", "{shards: 2, replicasPerShard: 0, %s}".formatted(AOF));
        new Backups(cluster).createVolume();
        load.seed();
        load.fill(1000, 100);
        for (int i = 0; i < 4; i++) {
            for (String command : EVERY_TYPE) {
                assertThat(toPrimaries(cluster, command.replace("#", "" + i)))
                        .anyMatch(reply -> !reply.startsWith("-"));
            }
        }
        cluster.change("{shards: 3}");
        load.writeDuring(() -> {
            RedisClusterBackupStatus status = Backups.awaitComplete(backup("once", ""));
            assertThat(status.run().keys()).isEqualTo(load.keysOnPrimaries());
            assertThat(status.run().bytes()).isPositive();
        });
    }

    @Test
    @Order(2)
    void restoresIntoMoreShardsUnderAnotherName() {
        ClusterUnderTest copy = filled("copy", 5, "{backup: {storage: %s, name: missing}}".formatted(STORAGE));
        copy.awaitReadyCondition("BootstrapFailed", "there is no backup in /backups/origin/missing");
        copy.change("{bootstrap: {backup: {name: null}}}");
        copy.assertShape(5, 0);
        assertThat(sum(copy, "DBSIZE")).isEqualTo(load.keysOnPrimaries());
        assertThat(digest(copy, AT_REST)).isPositive().isEqualTo(digest(cluster, AT_REST));
        assertThat(toPrimaries(copy, "CLUSTER MYID")).doesNotContainAnyElementsOf(toPrimaries(cluster, "CLUSTER MYID"));
        assertThat(toPrimaries(copy, "SET written 1")).contains("OK");
        copy.resource().delete();
    }

    @Test
    @Order(3)
    void followsALiveSourceReadOnlyUntilOneEditCutsOver() {
        ClusterUnderTest heir = filled("heir", 1, "{source: {urls: ['redis://origin:6379'], secretName: origin-auth}}");
        load.writeDuring(() -> heir.awaitReadyCondition("Following", "Read-only"));
        assertThat(heir.status().bootstrap().lagBytes()).isNotNull();
        assertThat(toPrimaries(heir, "SET written 1"))
                .singleElement()
                .asString()
                .contains("NOPERM");
        heir.change("{bootstrap: {source: {cutover: true}}}");
        assertThat(digest(heir, "*")).isEqualTo(digest(cluster, "*"));
        assertThat(toPrimaries(heir, "SET written 1")).containsExactly("OK");
        heir.resource().delete();
        assertThatThrownBy(() -> cluster.edit("{bootstrap: {backup: {storage: %s}}}".formatted(STORAGE)))
                .hasMessageContaining("only a new cluster");
    }

    @Test
    @Order(4)
    void aScheduleKeepsOnlyTheNewest() {
        RedisClusterBackupStatus status = Backups.awaitComplete(backup("minutely", ", schedule: '* * * * *', keep: 1"));
        String first = sandbox.client()
                .resources(RedisClusterBackup.class)
                .withName("once")
                .get()
                .getStatus()
                .lastBackup();
        assertThat(status.lastBackup()).isGreaterThan(first);
        assertThat(sandbox.client().batch().v1().jobs().withName(status.job()).getLog())
                .contains("deleted /backups/origin/" + first);
    }

    private Resource<RedisClusterBackup> backup(String name, String more) {
        return new Backups(cluster).create(name, "storage: " + STORAGE + more);
    }

    private ClusterUnderTest filled(String name, int shards, String bootstrap) {
        return ClusterUnderTest.create(
                sandbox,
                name,
                "{shards: %d, replicasPerShard: 0, %s, bootstrap: %s}".formatted(shards, AOF, bootstrap));
    }

    private long digest(ClusterUnderTest of, String pattern) {
        return sum(of, "EVAL " + DIGEST + " 0 " + pattern);
    }

    private long sum(ClusterUnderTest of, String command) {
        return toPrimaries(of, command).stream().mapToLong(Long::parseLong).sum();
    }

    private List<String> toPrimaries(ClusterUnderTest of, String command) {
        return of.status().shards().stream()
                .map(shard -> load.sendTo(of, shard.primary(), command))
                .toList();
    }
}
