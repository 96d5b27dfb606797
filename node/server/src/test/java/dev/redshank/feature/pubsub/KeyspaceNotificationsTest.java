package dev.redshank.feature.pubsub;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyspaceNotificationsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void anEventIsPublishedByKeyAndByName() {
        play(rig.start("notify-keyspace-events KEA"), """
                a: PSUBSCRIBE __key*
                SELECT 2
                SET k v
                a: -> [pmessage, "__key*", "__keyspace@2__:k", set]
                a: -> [pmessage, "__key*", "__keyevent@2__:set", k]
                """);
    }

    @Test
    void anExpiryAndAnEvictionAreEvents() {
        play(rig.start("notify-keyspace-events Kxe", "maxmemory-policy allkeys-lru"), """
                a: SUBSCRIBE __keyspace@0__:k
                SET k v PX 10
                a: -> [message, "__keyspace@0__:k", expired]
                SET k v
                CONFIG SET maxmemory 1
                a: -> [message, "__keyspace@0__:k", evicted]
                """);
    }

    @ParameterizedTest
    @CsvSource({
        "g, DEL old, del",
        "$, APPEND old v, append",
        "l, LPUSH k v, lpush",
        "s, SADD k v, sadd",
        "h, HSET k f v, hset",
        "z, ZADD k 1 v, zadd",
        "t, XADD k * f v, xadd",
        "m, GET k, keymiss",
        "n, SET k v, new",
        "o, SET old w, overwritten"
    })
    void eachLetterSelectsItsOwnClassOfEvents(String letter, String command, String event) {
        RigNode node = rig.start();
        RigClient subscriber = node.connect().run("PSUBSCRIBE *");
        String others = "g$lshztmnoc".replace(letter, "");
        node.client().run("SET old v", "CONFIG SET notify-keyspace-events E" + letter, command);
        assertThat(subscriber.receive()).asString().contains("__keyevent@0__:" + event + ",");

        node.client().run("CONFIG SET notify-keyspace-events ''", "FLUSHALL", "SET old v");
        node.client().run("CONFIG SET notify-keyspace-events E" + others, command);
        rig.advance(10);
        assertThat(subscriber.takeRaw()).doesNotContain("__:" + event);
    }

    @Test
    void theDirectiveIsPrintedInAFixedOrder() {
        play(rig.start(), """
                CONFIG SET notify-keyspace-events EKlg
                CONFIG GET notify-keyspace-events -> [notify-keyspace-events, glKE]
                CONFIG SET notify-keyspace-events mKA
                CONFIG GET notify-keyspace-events -> [notify-keyspace-events, AKm]
                CONFIG SET notify-keyspace-events Q -> (error) ERR CONFIG SET failed...Invalid event class character...
                """);
    }

    @Test
    void aChangeOfTypeAndTheFieldsOfAHashAreEvents() {
        play(rig.start("notify-keyspace-events Ec"), """
                a: PSUBSCRIBE *
                SADD k m
                SET k v
                SET k w
                a: -> [pmessage, "*", "__keyevent@0__:type_changed", k]
                a: -> (no reply)
                CONFIG SET notify-keyspace-events Sh
                HSET h f 1 gg 2
                a: -> [pmessage, "*", "__subkeyspace@0__:h", "hset|1:f,2:gg"]
                """);
    }
}
