package dev.redshank.feature.pubsub;

import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PubSubTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aMessageReachesChannelAndPatternSubscribers() {
        play(rig.start(), """
                a: SUBSCRIBE news -> [subscribe, news, 1]
                a: SUBSCRIBE news -> [subscribe, news, 1]
                a: PSUBSCRIBE n* -> [psubscribe, "n*", 2]
                b: PSUBSCRIBE x*
                PUBLISH news hi -> 2
                a: -> [message, news, hi]
                a: -> [pmessage, "n*", news, hi]
                b: -> (no reply)
                """);
    }

    @Test
    void shardChannelsAreApartFromTheOthers() {
        play(rig.start(), """
                a: PSUBSCRIBE *
                a: SSUBSCRIBE c -> [ssubscribe, c, 1]
                SPUBLISH c hi -> 1
                a: -> [smessage, c, hi]
                a: SUNSUBSCRIBE -> [sunsubscribe, c, 0]
                SPUBLISH c hi -> 0
                """);
    }

    @Test
    void unsubscribingConfirmsEachNameAndEndsTheSubscribedState() {
        play(rig.start(), """
                UNSUBSCRIBE -> [unsubscribe, nil, 0]
                SUBSCRIBE a b -> [subscribe, a, 1]
                -> [subscribe, b, 2]
                GET k -> (error) ERR Can't execute 'get': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed...
                PING -> [pong, ""]
                PING x -> [pong, x]
                UNSUBSCRIBE other a -> [unsubscribe, other, 2]
                -> [unsubscribe, a, 1]
                UNSUBSCRIBE -> [unsubscribe, b, 0]
                GET k -> nil
                """);
    }

    @Test
    void aResp3SubscriberMayRunAnyCommand() {
        play(rig.start(), """
                HELLO 3
                SUBSCRIBE c
                PING -> PONG
                b: PUBLISH c hi
                -> [message, c, hi]
                """);
    }

    @Test
    void clientReplyOffSilencesNeitherConfirmationsNorMessages() {
        play(rig.start(), """
                CLIENT REPLY OFF -> (no reply)
                SUBSCRIBE c -> [subscribe, c, 1]
                b: PUBLISH c hi
                -> [message, c, hi]
                """);
    }

    @Test
    void pubsubCountsSubscriptionsUntilTheirConnectionsEnd() {
        play(rig.start(), """
                a: SUBSCRIBE one
                b: SUBSCRIBE one
                b: PSUBSCRIBE p*
                b: SSUBSCRIBE s
                PUBSUB CHANNELS -> [one]
                PUBSUB CHANNELS x* -> []
                PUBSUB CHANNELS a b -> (error) ERR unknown subcommand or wrong number of arguments for 'CHANNELS'...
                PUBSUB NUMSUB one two -> [one, 2, two, 0]
                PUBSUB NUMPAT -> 1
                PUBSUB SHARDCHANNELS -> [s]
                PUBSUB SHARDNUMSUB s -> [s, 1]
                INFO -> ...pubsub_clients:2...pubsub_channels:1...pubsub_patterns:1...pubsubshard_channels:1...
                b: RESET -> RESET
                a: QUIT
                a: -> (closed)
                PUBSUB NUMSUB one -> [one, 0]
                PUBSUB NUMPAT -> 0
                """);
    }

    @Test
    void aTransactionCannotSubscribeToAShardChannel() {
        play(rig.start(), """
                MULTI
                SSUBSCRIBE c
                EXEC -> [(error) ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client]
                """);
    }

    @Test
    void aNameHasALengthLimit() {
        RigClient client = rig.start().client().run("HELLO 3", "SUBSCRIBE c");
        String name = "n".repeat(Topics.MAX_NAME_BYTES + 1);
        assertThat(client.error("SUBSCRIBE " + name)).contains("at most 65536 bytes");
        assertThat(client.number("PUBLISH " + name + " m")).isZero();
        assertThat(client.list("UNSUBSCRIBE " + name)).endsWith(1L);
    }

    @Test
    void aMessageReachesTheSubscribersOfAReplica() {
        RigNode primary = rig.start();
        RigClient subscriber = startReplica(rig, primary).connect().run("SUBSCRIBE c");
        primary.call("PUBLISH c hi");
        assertThat(subscriber.receive()).isEqualTo(List.of("message", "c", "hi"));
    }

    @Test
    void aClusterRelaysMessagesAndEndsShardSubscriptionsWhenTheirSlotGoes() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        String channel = cluster.tagOf(1);
        RigNode owner = cluster.primary(1);
        RigClient subscriber = owner.connect().run("SUBSCRIBE c", "SSUBSCRIBE " + channel);
        cluster.primary(0).call("PUBLISH c hi");
        assertThat(subscriber.receive()).isEqualTo(List.of("message", "c", "hi"));

        owner.client().run("CLUSTER DELSLOTS " + owner.call("CLUSTER KEYSLOT " + channel));
        assertThat(subscriber.receive()).isEqualTo(List.of("sunsubscribe", channel, 0L));
    }
}
