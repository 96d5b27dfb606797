package dev.redshank.e2e.hash;

import static dev.redshank.e2e.hash.Payloads.intset;
import static dev.redshank.e2e.hash.Payloads.length;
import static dev.redshank.e2e.hash.Payloads.listpack;
import static dev.redshank.e2e.hash.Payloads.littleEndian;
import static dev.redshank.e2e.hash.Payloads.seal;
import static dev.redshank.e2e.hash.Payloads.string;
import static dev.redshank.e2e.hash.Payloads.ziplist;
import static dev.redshank.e2e.hash.Payloads.zipmap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every stored form of hashes and sets, to and from real servers, and damaged. */
class HashAndSetDumpIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final long FUTURE = 9_000_000_000_000L;
    private static final Map<Product, Server> RUNNING = new EnumMap<>(Product.class);

    private static final String TIMED_TRIPLES = listpack("a", "1", FUTURE, "b", "2", FUTURE + 5, "c", "3", 0L);
    private static final String A = string("a") + string("1");
    private static final String B = string("b") + string("2");
    private static final String C = string("c") + string("3");
    private static final String TIMED_BY_OFFSET =
            littleEndian(FUTURE, 8) + length(3) + length(1) + A + length(6) + B + length(0) + C;

    /** The same hash in each of Redis 7.4's forms. */
    private static final List<String> REDIS_TIMED = List.of(
            seal(22, length(3) + length(FUTURE) + A + length(FUTURE + 5) + B + length(0) + C, 12),
            seal(23, TIMED_TRIPLES, 12),
            seal(24, TIMED_BY_OFFSET, 12),
            seal(25, littleEndian(FUTURE, 8) + TIMED_TRIPLES, 12));

    private final Wire ours = connect(Product.REDSHANK);
    private final Wire redis = connect(Product.REDIS);
    private final Wire valkey = connect(Product.VALKEY);

    @BeforeAll
    static void start() {
        Stream.of(Product.REDSHANK, Product.REDIS, Product.VALKEY)
                .forEach(product -> RUNNING.put(product, SERVERS.start(product)));
    }

    @Test
    void everyEncodingTravelsBothWays() {
        for (Wire peer : List.of(redis, valkey)) {
            fill(peer);
            transfer(peer, ours);
            ours.run("FLUSHALL");
            fill(ours);
            transfer(ours, peer);
        }
    }

    @Test
    void encodingsChangeWhereValkeysDo() {
        fill(ours);
        fill(valkey);
        Map<String, String> expected = encodings(valkey);

        assertThat(encodings(ours)).isEqualTo(expected).containsValues("intset", "listpack", "hashtable");
        transfer(valkey, ours);
        assertThat(encodings(ours)).isEqualTo(expected);
    }

    @Test
    void fieldExpiryTravelsToAndFromValkey() {
        fill(valkey);
        valkey.call("HPEXPIREAT", "hash-3", FUTURE, "FIELDS", 2, "m0", "m2");
        valkey.call("HPEXPIREAT", "hash-513", FUTURE + 1, "FIELDS", 1, "m7");
        transfer(valkey, ours);
        assertThat(ours.run("CONFIG SET rdb-dialect valkey")).isEqualTo("+OK");
        transfer(ours, valkey);
    }

    @Test
    void readsEachFormOfFieldExpiryFromRedisAndWritesItsTable() {
        assertThat(ours.run("CONFIG SET rdb-dialect redis")).isEqualTo("+OK");
        for (String payload : REDIS_TIMED) {
            assertThat(restore(ours, "h", payload)).isEqualTo("+OK");
            assertThat(ours.run("HMGET h a b c")).isEqualTo("*[$1, $2, $3]");
            assertThat(ours.run("HPEXPIRETIME h FIELDS 3 a b c")).isEqualTo("*[:%d, :%d, :-1]", FUTURE, FUTURE + 5);
        }
        ours.run("HDEL h a c");
        ours.run("HSETEX h KEEPTTL FIELDS 1 b text");
        assertThat(ours.call("DUMP", "h").text())
                .isEqualTo(seal(
                        24, littleEndian(FUTURE + 5, 8) + length(1) + length(1) + string("b") + string("text"), 12));
    }

    @Test
    void readsOldEncodingsAsRedisDoes() {
        List<String> payloads = List.of(
                seal(9, zipmap(2, "a", "1", "", "empty"), 3),
                seal(9, zipmap(254, "a", "v".repeat(253)), 3),
                seal(13, ziplist("a", 0L, 12L, -1L, 13L, -300L, 70_000L, -70_000L, 1L << 30, Long.MIN_VALUE), 6),
                seal(13, ziplist("a", "x".repeat(300), "b", "y".repeat(20_000), "c", ""), 9),
                seal(16, listpack("12", "text that spells a number", 13L, 14L), 10),
                seal(11, intset(2, -5, 0, 7), 6),
                seal(11, intset(8, 1, 2), 6));
        redis.run("CONFIG SET sanitize-dump-payload yes");
        for (int i = 0; i < payloads.size(); i++) {
            assertThat(restore(redis, "k" + i, payloads.get(i))).isEqualTo("+OK");
            assertThat(restore(ours, "k" + i, payloads.get(i))).isEqualTo("+OK");
        }
        assertThat(Contents.of(ours)).isEqualTo(Contents.of(redis));
        assertThat(ours.run("HSETNX k4 12 again")).isEqualTo(":0");
    }

    @Test
    void refusesPayloadsThatBreakARule() {
        List<String> payloads = List.of(
                seal(2, length(2) + string("a") + string("a"), 10),
                seal(2, length(Integer.MAX_VALUE) + string("a"), 10),
                seal(2, length(0), 10),
                seal(11, intset(2, 2, 1), 10),
                seal(11, intset(2, 1, 1), 10),
                seal(11, intset(3, 1, 2), 10),
                seal(11, intset(2), 10),
                seal(20, listpack("7", "a", 7L), 11),
                seal(20, listpack(), 11),
                seal(4, length(2) + A + A, 10),
                seal(9, zipmap(1, "a", "1", "b", "2"), 3),
                seal(9, zipmap(2, "a", "1", "a", "2"), 3),
                seal(13, ziplist("a", "1", "b"), 9),
                seal(13, ziplist("5", "1", 5L, "2"), 9),
                seal(16, listpack("a", "1", "b"), 10),
                seal(16, listpack("a", "1", "a", "2"), 10),
                seal(22, length(1) + A + littleEndian(-2, 8), 80),
                seal(23, listpack("a", "1", "soon"), 12),
                seal(23, listpack("a", "1", -1L), 12),
                seal(23, listpack("a", "1"), 12),
                seal(24, littleEndian(Long.MAX_VALUE, 8) + length(1) + length(9) + A, 12),
                seal(24, TIMED_BY_OFFSET, 11),
                seal(24, TIMED_BY_OFFSET, 80));

        assertThat(payloads)
                .allSatisfy(payload -> assertThat(restore(ours, "k", payload)).startsWith("-ERR Bad data format"));
        assertThat(ours.run("DBSIZE")).isEqualTo(":0");
    }

    @Test
    void aDamagedPayloadIsRefusedOrGivesASoundValue() {
        List<String> payloads = new ArrayList<>(REDIS_TIMED);
        payloads.addAll(List.of(
                seal(9, zipmap(2, "a", "1", "b", "22"), 12),
                seal(13, ziplist("a", 1L, "b", -300L, "c", 70_000L), 12),
                seal(16, listpack("a", "1", "b", 2L), 12),
                seal(11, intset(4, 1, 2, 3), 12),
                seal(20, listpack("a", "b", 3L), 12)));
        SplittableRandom random = new SplittableRandom(1);
        int accepted = 0;
        for (int i = 0; i < 2000; i++) {
            String payload = payloads.get(i % payloads.size());
            StringBuilder body = new StringBuilder(payload.substring(1, payload.length() - 10));
            body.setCharAt(random.nextInt(body.length()), (char) random.nextInt(256));
            String answer = restore(ours, "k", seal(payload.charAt(0), body.toString(), 12));
            if (answer.equals("+OK")) {
                accepted++;
                boolean isSet = ours.run("TYPE k").equals("+set");
                for (String name : ours.call(isSet ? "SMEMBERS" : "HKEYS", "k").texts()) {
                    assertThat(ours.call(isSet ? "SREM" : "HDEL", "k", name)).hasToString(":1");
                }
                assertThat(ours.run("EXISTS k")).isEqualTo(":0");
            } else {
                assertThat(answer).startsWith("-ERR Bad data format");
            }
        }
        assertThat(accepted).isBetween(100, 1900);
    }

    private static Wire connect(Product product) {
        Wire wire = Objects.requireNonNull(RUNNING.get(product)).connect();
        wire.run("FLUSHALL");
        return wire;
    }

    private static String restore(Wire server, String key, String payload) {
        return server.call("RESTORE", key, 0, payload, "REPLACE").toString();
    }

    /** Sizes and lengths on both sides of each limit. */
    private static void fill(Wire server) {
        for (int size : List.of(3, 128, 129, 512, 513)) {
            server.pipeline(IntStream.range(0, size)
                    .boxed()
                    .flatMap(i -> Stream.of(
                            List.of("HSET", "hash-" + size, "m" + i, i * 1000),
                            List.of("SADD", "words-" + size, "m" + i),
                            List.of("SADD", "mixed-" + size, i == size - 1 ? "word" : i),
                            List.of("SADD", "numbers-" + size, (i - 1L) * size * size * size))));
        }
        for (int length : List.of(64, 65, 5000)) {
            server.call("HSET", "long-value-" + length, "field", "v".repeat(length));
            server.call("HSET", "long-field-" + length, "f".repeat(length), "value");
            server.call("SADD", "long-member-" + length, "m".repeat(length));
        }
    }

    private static void transfer(Wire from, Wire to) {
        to.run("FLUSHALL");
        for (String key : from.call("KEYS", "*").texts()) {
            assertThat(restore(to, key, from.call("DUMP", key).text())).as(key).isEqualTo("+OK");
        }
        assertThat(Contents.of(to)).isNotEmpty().isEqualTo(Contents.of(from));
    }

    private static Map<String, String> encodings(Wire server) {
        return server.call("KEYS", "*").texts().stream()
                .collect(Collectors.toMap(
                        key -> key,
                        key -> server.call("OBJECT", "ENCODING", key).text()));
    }
}
