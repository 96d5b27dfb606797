package dev.redshank.e2e.access;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PubSubIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;
    private static Server valkey;

    @BeforeAll
    static void start() {
        node = SERVERS.create(Product.REDSHANK, "--repl-diskless-sync-delay", "0")
                .withJavaOptions("-Xmx64m -XX:TieredStopAtLevel=1 -Dredshank.checkMemory=true")
                .start();
        valkey = SERVERS.start(Product.VALKEY);
    }

    @AfterEach
    void disconnectEveryone() {
        for (Server server : List.of(node, valkey)) {
            server.call("CLIENT", "KILL", "TYPE", "pubsub");
            server.call("CLIENT", "KILL", "TYPE", "normal");
            server.call("CONFIG", "SET", "notify-keyspace-events", "", "tracking-table-max-keys", 1_000_000);
            server.call("FLUSHALL");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void subscriptionsMatchValkey(int protocol) {
        Transcript.assertSame(node, valkey, "a HELLO " + protocol + "\n" + """
                a UNSUBSCRIBE
                a SUBSCRIBE news sport news
                a PSUBSCRIBE n* [ns]ews?
                a SSUBSCRIBE news
                a GET key
                p PUBLISH news one
                p SPUBLISH news two
                p PUBLISH nothing three
                p PUBLISH other four
                a
                a PUBLISH sport own
                p PUBSUB CHANNELS s*
                p PUBSUB SHARDCHANNELS
                p PUBSUB NUMSUB news none
                p PUBSUB SHARDNUMSUB news sport
                p PUBSUB NUMPAT
                p PUBSUB CHANNELS a b
                a UNSUBSCRIBE sport unknown
                a UNSUBSCRIBE
                a SUNSUBSCRIBE
                a PUNSUBSCRIBE n*
                a RESET
                p PUBSUB NUMPAT
                """);
    }

    @Test
    void notificationsMatchValkey() {
        Transcript.assertSame(node, valkey, """
                a PSUBSCRIBE __key*
                p CONFIG SET notify-keyspace-events KEAm
                p CONFIG GET notify-keyspace-events
                p CONFIG SET notify-keyspace-events KEAmn
                p SET key 1 EX 100
                p GET missing
                p RENAME key other
                a
                p CONFIG SET notify-keyspace-events E$dt
                p CONFIG GET notify-keyspace-events
                p SELECT 3
                p INCR n
                p DEL n
                a
                """);
        assertThat(node.connect().run("CONFIG SET notify-keyspace-events Q")).contains("Invalid event class character");
    }

    @Test
    void trackingMatchesValkey() {
        Transcript.assertSame(node, valkey, """
                a HELLO 3
                a CLIENT TRACKING ON
                a MGET x y
                w SET x 1
                w SET x 2
                a SET y 1
                a CLIENT TRACKING ON NOLOOP
                a MGET x y
                a SET y 2
                w FLUSHALL
                a CLIENT TRACKING ON OPTIN
                a GET x
                a CLIENT CACHING NO
                a CLIENT CACHING YES
                a CLIENT TRACKINGINFO
                a GET y
                a GET z
                w MSET x 1 y 1 z 1
                a CLIENT TRACKING ON OPTOUT
                a CLIENT TRACKING OFF
                a CLIENT TRACKING ON OPTOUT
                a CLIENT CACHING NO
                a GET x
                a GET y
                w MSET x 1 y 1
                a CLIENT TRACKING ON BCAST
                a RESET
                a CLIENT GETREDIR
                r SUBSCRIBE __redis__:invalidate
                a CLIENT TRACKING ON PREFIX u
                a CLIENT TRACKING ON BCAST PREFIX u PREFIX us
                a CLIENT TRACKING ON REDIRECT 999999
                a CLIENT TRACKING ON BCAST PREFIX u NOLOOP REDIRECT {r}
                a CLIENT TRACKING ON BCAST PREFIX us
                w MSET user 1 other 1
                a SET upper 1
                w FLUSHALL
                r
                """);
    }

    @Test
    void aBrokenRedirectionIsReported() {
        Wire reader = node.connect();
        long target = node.connect().call("CLIENT", "ID").number();
        reader.run("HELLO 3");
        reader.run("CLIENT TRACKING ON REDIRECT " + target);
        reader.run("GET key");
        node.call("CLIENT", "KILL", "ID", target);
        node.call("SET", "key", 1);
        assertThat(reader.read()).hasToString(">[$tracking-redir-broken, :" + target + "]");
    }

    @Test
    void anExpiryReachesAReaderThatSkipsItsOwnWrites() {
        Wire reader = node.connect();
        reader.run("HELLO 3");
        reader.run("CLIENT TRACKING ON BCAST NOLOOP");
        reader.run("SET key 1 PX 1");
        assertThat(reader.read()).hasToString(">[$invalidate, *[$key]]");
    }

    @Test
    void aFullTrackingTableInvalidatesItsOldestKey() {
        Wire reader = node.connect();
        reader.run("HELLO 3");
        reader.run("CONFIG SET tracking-table-max-keys 2");
        reader.run("CLIENT TRACKING ON");
        reader.run("MGET a b c");
        assertThat(reader.read()).hasToString(">[$invalidate, *[$a]]");
        assertThat(node.info("tracking_total_keys")).isEqualTo("2");
    }

    @Test
    void subscriptionsAndTrackedKeysCannotFillTheHeap() {
        Wire client = node.connect();
        String padding = "x".repeat(60_000);
        assertThat(client.run("SUBSCRIBE " + padding + padding)).contains("at most 65536 bytes");
        client.run("CLIENT TRACKING ON");
        IntStream.range(0, 200).forEach(i -> client.call("GET", i + padding));
        assertThat(Integer.parseInt(node.info("tracking_total_keys"))).isBetween(100, 150);
        List<Reply> replies = IntStream.range(0, 200)
                .mapToObj(i -> client.call("SUBSCRIBE", i + padding))
                .toList();
        assertThat(replies.getLast().text()).startsWith("ERR too many subscriptions");
        client.run("RESET");
        assertThat(client.call("SUBSCRIBE", padding).get(2).number()).isOne();
    }

    @Test
    void messagesReachAReplica() {
        Server replica = SERVERS.start(Product.REDIS, "--replicaof", Server.HOST, "" + node.port());
        eventually(() -> assertThat(replica.info("master_link_status")).isEqualTo("up"));
        Wire subscriber = replica.connect();
        subscriber.run("SUBSCRIBE news");
        assertThat(node.call("PUBLISH", "news", "hello").number()).isZero();
        assertThat(subscriber.read().texts()).containsExactly("message", "news", "hello");
    }
}
