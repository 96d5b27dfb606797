package dev.redshank.e2e.hash;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Fields whose time really passes, on a primary and on replicas. */
class FieldExpiryIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final List<Server> NODES = new ArrayList<>();

    private final Wire primary = NODES.get(0).connect();
    private final Wire replica = NODES.get(1).connect();

    @BeforeAll
    static void start() {
        NODES.addAll(SERVERS.start(2, Product.REDSHANK, "--enable-debug-command", "yes"));
        NODES.get(1).call("REPLICAOF", Server.HOST, NODES.get(0).port());
    }

    @BeforeEach
    void reset() {
        primary.run("FLUSHALL");
        primary.run("CONFIG RESETSTAT");
        primary.run("DEBUG SET-ACTIVE-EXPIRE 0");
        awaitReplica(NODES.get(1));
    }

    @Test
    void aReplicaHidesDueFieldsAndLeavesDeletingToItsPrimary() {
        primary.run("HSET h kept 1 due 2");
        primary.run("HSETEX all PX 1 FIELDS 1 due 1");
        primary.run("HPEXPIRE h 1 FIELDS 1 due");
        awaitReplica(NODES.get(1));
        eventually(() -> assertThat(replica.run("HEXISTS h due")).isEqualTo(":0"));

        assertThat(replica.run("HLEN h")).isEqualTo(":1");
        assertThat(replica.run("HGETALL h")).isEqualTo("*[$kept, $1]");
        assertThat(replica.run("HSCAN h 0")).isEqualTo("*[$0, *[$kept, $1]]");
        assertThat(replica.run("HRANDFIELD h -3")).isEqualTo("*[$kept, $kept, $kept]");
        assertThat(replica.run("HTTL h FIELDS 2 due kept")).isEqualTo("*[:-2, :-1]");
        assertThat(replica.call("HRANDFIELD", "all").isNil()).isTrue();
        assertThat(replica.run("DBSIZE")).isEqualTo(":2");

        assertThat(primary.run("HLEN all")).isEqualTo(":0");
        assertThat(primary.run("EXISTS all")).isEqualTo(":0");
        eventually(() -> assertThat(replica.run("DBSIZE")).isEqualTo(":1"));
    }

    @Test
    void writesNeverBuildOnDueFieldsWhenTooManyAreDueToDeleteAtOnce() {
        Server valkey = SERVERS.start(Product.VALKEY);
        valkey.call("REPLICAOF", Server.HOST, NODES.get(0).port());
        awaitReplica(valkey);
        primary.run("HSETEX h EX 10000 FIELDS 2 float 1 kept 1");
        primary.run("MULTI");
        primary.run("HSETEX h PX 2 FIELDS 4 a 5 b 5 c 5 d 5");
        primary.pipeline(IntStream.range(0, 3000).mapToObj(i -> List.of("HSETEX", "h", "PX", 1, "FIELDS", 1, i, i)));
        primary.run("EXEC");
        awaitReplica(NODES.get(1));
        eventually(() -> assertThat(replica.run("HEXISTS h a")).isEqualTo(":0"));

        assertThat(primary.run("HLEN h")).isEqualTo(":2");
        assertThat(primary.run("HINCRBY h a 1")).isEqualTo(":1");
        assertThat(primary.run("HSETNX h b 1")).isEqualTo(":1");
        assertThat(primary.run("HDEL h c")).isEqualTo(":0");
        assertThat(primary.run("HPERSIST h FIELDS 1 d")).isEqualTo("*[:-2]");
        assertThat(primary.run("HINCRBYFLOAT h float 0.5")).isEqualTo("$1.5");
        assertThat(primary.run("HSETEX h KEEPTTL FIELDS 1 kept 2")).isEqualTo(":1");
        assertThat(Long.parseLong(NODES.get(0).info("expired_subkeys"))).isLessThan(3000);

        primary.run("DEBUG SET-ACTIVE-EXPIRE 1");
        eventually(() -> assertThat(NODES.get(0).info("expired_subkeys")).isEqualTo("3004"));
        for (Server follower : List.of(NODES.get(1), valkey)) {
            awaitReplica(follower);
            assertThat(Contents.of(follower.connect())).isEqualTo(Contents.of(primary));
        }
        assertThat(valkey.call("HLEN", "h").number()).isEqualTo(4);
    }

    @Test
    void activeExpiryDeletesAHashWhoseLastFieldExpires() {
        primary.run("HSET h a 1 b 2");
        primary.run("HPEXPIRE h 1 FIELDS 2 a b");
        primary.run("RENAME h renamed");
        primary.run("COPY renamed copy");
        primary.run("DEBUG SET-ACTIVE-EXPIRE 1");

        eventually(() -> assertThat(primary.run("DBSIZE")).isEqualTo(":0"));
        eventually(() -> assertThat(replica.run("DBSIZE")).isEqualTo(":0"));
    }

    @Test
    void relativeTimesCountFromNowAndReachTheReplicaAsOneInstant() {
        primary.run("HSET h a 1 b 1 c 1");
        primary.run("HEXPIRE h 1000 FIELDS 1 a");
        primary.run("HPEXPIRE h 1000000 FIELDS 1 b");
        primary.run("HGETEX h EX 1000 FIELDS 1 c");
        primary.run("HSETEX h PX 1000000 FIELDS 1 d 1");

        assertThat(primary.call("HTTL", "h", "FIELDS", 4, "a", "b", "c", "d").elements())
                .hasSize(4)
                .allSatisfy(seconds -> assertThat(seconds.number()).isBetween(900L, 1000L));
        assertThat(primary.call("HPTTL", "h", "FIELDS", 1, "a").get(0).number()).isBetween(900_000L, 1_000_000L);
        awaitReplica(NODES.get(1));
        assertThat(Contents.of(replica)).isEqualTo(Contents.of(primary));
    }

    @Test
    void refusesATimeThatRedisCannotHold() {
        primary.run("HSET h a 1");

        assertThat(primary.run("HPEXPIREAT h 70368744177663 FIELDS 1 a")).isEqualTo("*[:1]");
        assertThat(primary.run("HPEXPIREAT h 70368744177664 FIELDS 1 a"))
                .isEqualTo("-ERR invalid expire time in 'hpexpireat' command");
    }

    @Test
    void aReplicaLosesTheMembersThatWerePoppedAtRandom() {
        primary.pipeline(IntStream.range(0, 3000).mapToObj(i -> List.of("SADD", "s", i)));
        primary.run("SPOP s");
        primary.run("SPOP s 2500");

        awaitReplica(NODES.get(1));
        assertThat(replica.run("SCARD s")).isEqualTo(":499");
        assertThat(Contents.of(replica)).isEqualTo(Contents.of(primary));
    }

    private static void awaitReplica(Server follower) {
        eventually(() -> {
            assertThat(follower.info("master_link_status")).isEqualTo("up");
            assertThat(follower.info("slave_repl_offset"))
                    .isEqualTo(NODES.get(0).info("master_repl_offset"));
        });
    }
}
