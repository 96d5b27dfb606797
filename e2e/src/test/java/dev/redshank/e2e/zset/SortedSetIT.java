package dev.redshank.e2e.zset;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the differential test cannot show: waiting, chance, payloads, keys and events. */
class SortedSetIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;
    private static Server valkey;
    private static Server redis;

    private final Wire wire = node.connect();

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
        valkey = SERVERS.start(Product.VALKEY);
        redis = SERVERS.start(Product.REDIS);
    }

    @BeforeEach
    void flush() {
        Stream.of(node, valkey, redis).forEach(server -> server.call("FLUSHALL"));
    }

    @Test
    void waitersAreServedInTheOrderOfTheirArrival() {
        Wire first = blocked(1, "BZPOPMAX", "other", "key", 0);
        Wire second = blocked(2, "BZMPOP", 0, 1, "key", "MIN", "COUNT", 2);
        Wire third = blocked(3, "BZPOPMIN", "key", 0);
        wire.run("ZADD key 1 a 2 b 3 c");
        assertThat(first.read()).hasToString("*[$key, $c, $3]");
        assertThat(second.read()).hasToString("*[$key, *[*[$a, $1], *[$b, $2]]]");
        assertThat(wire.run("EXISTS key")).isEqualTo(":0");
        wire.run("ZADD source 9 z");
        wire.run("ZUNIONSTORE key 1 source");
        assertThat(third.read()).hasToString("*[$key, $z, $9]");
    }

    @Test
    void aTransactionDoesNotWait() {
        Stream.of("MULTI", "BZPOPMIN key 0", "BZMPOP 0 1 key MAX").forEach(wire::run);
        assertThat(wire.run("EXEC")).isEqualTo("*[*(nil), *(nil)]");
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 2000})
    void payloadsTravelBothWaysWithRealServers(int members) {
        for (Server peer : List.of(redis, valkey)) {
            fill(node, "ours", members);
            fill(peer, "theirs", members);
            assertThat(peer.call("RESTORE", "ours", 0, node.call("DUMP", "ours").text()))
                    .hasToString("+OK");
            assertThat(node.call(
                            "RESTORE", "theirs", 0, peer.call("DUMP", "theirs").text(), "REPLACE"))
                    .hasToString("+OK");
            assertThat(Contents.of(wire)).hasSize(2).isEqualTo(Contents.of(peer.connect()));
            assertThat(wire.run("OBJECT ENCODING theirs"))
                    .isEqualTo(peer.connect().run("OBJECT ENCODING ours"));
        }
    }

    @ParameterizedTest
    @CsvSource({"20, 3", "20, 15", "20, -30", "200, 40", "200, 150", "200, -300"})
    void everyMemberCanBeDrawnAndOnlyANegativeCountRepeats(int members, int count) {
        fill(node, "key", members);
        Map<String, Reply> all = wire.call("ZRANGE", "key", 0, -1, "WITHSCORES").asMap();
        Map<String, Reply> seen = new HashMap<>();
        for (Reply drawn :
                wire.pipeline(Collections.nCopies(200, List.of("ZRANDMEMBER", "key", count, "WITHSCORES")).stream())) {
            assertThat(drawn.elements()).hasSize(2 * Math.abs(count));
            assertThat(drawn.asMap().size() == Math.abs(count)).isEqualTo(count > 0);
            seen.putAll(drawn.asMap());
        }
        assertThat(seen).isEqualTo(all);
    }

    @Test
    void theKeysOfCommandsWhoseOptionsDecideThemAreValkeys() {
        for (String command : List.of(
                "GEORADIUS a 1 1 1 km STORE b STOREDIST c",
                "GEORADIUSBYMEMBER a store 1 km STORE b STORE c",
                "BITFIELD a OVERFLOW SAT GET u8 0",
                "BITFIELD a GET u8 0 SET u8 0 1")) {
            String query = "COMMAND GETKEYSANDFLAGS " + command;
            assertThat(wire.run(query)).as(command).isEqualTo(valkey.connect().run(query));
        }
    }

    @Test
    void keyspaceEventsAreValkeys() {
        List<String> commands = List.of(
                "ZADD z 1 a 2 b 3 c 4 d 5 e 6 f",
                "ZADD z 1 a",
                "ZINCRBY z 1 a",
                "ZUNIONSTORE u 1 z",
                "ZINTERSTORE u 1 z",
                "ZDIFFSTORE u 2 z z",
                "ZRANGESTORE u z 0 1",
                "ZREMRANGEBYLEX u - +",
                "ZREM z a",
                "ZPOPMIN z",
                "BZPOPMAX z 0",
                "ZMPOP 1 z MIN",
                "ZREMRANGEBYRANK z 0 0",
                "ZREMRANGEBYSCORE z -inf inf",
                "GEOADD g 1 1 a",
                "GEORADIUS g 1 1 1 km STORE u",
                "GEOSEARCHSTORE u g FROMMEMBER a BYRADIUS 1 km",
                "GEORADIUS g 9 9 1 m STORE u",
                "SETBIT b 1 1",
                "SETBIT b 1 1",
                "BITFIELD b INCRBY u8 0 1",
                "BITOP NOT n b",
                "BITOP OR n none",
                "PFADD h a",
                "PFADD h a",
                "PFCOUNT h",
                "PFMERGE m h");
        assertThat(events(node, commands)).hasSizeGreaterThan(20).isEqualTo(events(valkey, commands));
    }

    private static List<String> events(Server server, List<String> commands) {
        Wire client = server.connect();
        Wire subscriber = server.connect();
        subscriber.run("PSUBSCRIBE *");
        client.run("CONFIG SET notify-keyspace-events KA");
        commands.forEach(client::run);
        client.call("CONFIG", "SET", "notify-keyspace-events", "");
        client.run("PUBLISH end end");
        return Stream.generate(subscriber::read)
                .map(message -> message.get(2).text() + " " + message.get(3).text())
                .takeWhile(event -> !event.equals("end end"))
                .toList();
    }

    private static Wire blocked(int waiters, Object... command) {
        Wire waiter = node.connect().send(command).flush();
        eventually(() -> assertThat(node.info("blocked_clients")).isEqualTo("" + waiters));
        return waiter;
    }

    private static void fill(Server server, String key, int members) {
        List<Object> odd = List.of("inf", "-inf", 0.1, 1e300);
        server.connect()
                .pipeline(IntStream.range(0, members)
                        .mapToObj(i -> List.of(
                                "ZADD", key, i < odd.size() ? odd.get(i) : i % 50 / 2.0, i % 2 == 0 ? i : "m" + i)));
    }
}
