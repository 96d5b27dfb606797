package dev.redshank.feature.tracking;

import static dev.redshank.rig.Transcript.play;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TrackingTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aKeyThatWasReadIsInvalidatedOnce() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON
                a: MGET k k
                INFO -> ...tracking_clients:1...tracking_total_keys:1...tracking_total_items:1...
                SET unread v
                SET k 1
                a: -> [invalidate, [k]]
                SET k 2
                a: -> (no reply)
                """);
    }

    @Test
    void anExpiryOrAFlushInvalidatesToo() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON NOLOOP
                a: SET k v PX 100
                a: GET k
                a: -> [invalidate, [k]]
                FLUSHALL
                a: -> [invalidate, nil]
                """);
    }

    @Test
    void aClientsOwnWriteIsReportedAfterItsReplyUnlessItSaidNoloop() {
        play(rig.start(), """
                HELLO 3
                CLIENT TRACKING ON
                GET k
                SET k v -> OK
                -> [invalidate, [k]]
                CLIENT TRACKING ON NOLOOP
                GET k
                SET k v -> OK
                -> (no reply)
                """);
    }

    @Test
    void optinTracksOnlyTheCommandAfterCachingYes() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON OPTIN
                a: CLIENT CACHING YES
                a: CLIENT TRACKINGINFO -> {flags: (set) [caching-yes, on, optin], prefixes: [], redirect: 0}
                a: GET tracked
                a: GET untracked
                MSET untracked v tracked v
                a: -> [invalidate, [tracked]]
                """);
    }

    @Test
    void optoutSkipsOnlyTheCommandAfterCachingNo() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON OPTOUT
                a: CLIENT CACHING NO
                a: CLIENT TRACKINGINFO -> {flags: (set) [caching-no, on, optout], ...
                a: GET untracked
                a: GET tracked
                MSET untracked v tracked v
                a: -> [invalidate, [tracked]]
                """);
    }

    @Test
    void bcastReportsEveryKeyUnderItsPrefixesInOneMessage() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON BCAST PREFIX a: PREFIX b: NOLOOP
                a: CLIENT TRACKINGINFO -> {flags: (set) [bcast, noloop, on], prefixes: [a:, b:], redirect: 0}
                b: HELLO 3
                b: CLIENT TRACKING ON BCAST
                MSET a:1 v a:2 v c v a:1 w
                a: -> [invalidate, [a:1, a:2]]
                b: -> [invalidate, [a:1, a:2, c]]
                a: SET b:1 v
                b: -> [invalidate, [b:1]]
                a: -> (no reply)
                a: CLIENT TRACKING OFF
                INFO stats -> ...tracking_total_prefixes:1...
                """);
    }

    @Test
    void aResp2ClientRedirectsToASubscriber() {
        play(rig.start(), """
                a: CLIENT ID -> $id
                a: SUBSCRIBE __redis__:invalidate
                CLIENT GETREDIR -> -1
                CLIENT TRACKING ON REDIRECT $id
                CLIENT GETREDIR -> $id
                GET k
                SET k v
                a: -> [message, "__redis__:invalidate", [k]]
                """);
    }

    @Test
    void aResp2ClientWithoutARedirectionGetsNoMessage() {
        play(rig.start(), """
                a: CLIENT TRACKING ON
                a: GET k
                SET k v
                a: -> (no reply)
                """);
    }

    @Test
    void aBrokenRedirectionIsReported() {
        play(rig.start(), """
                a: CLIENT ID -> $id
                b: HELLO 3
                b: CLIENT TRACKING ON REDIRECT $id
                b: GET k
                CLIENT KILL ID $id
                SET k v
                b: -> [tracking-redir-broken, $id]
                b: CLIENT TRACKINGINFO -> {flags: (set) [broken_redirect, on], ...
                b: CLIENT INFO -> ...flags=tR ...
                """);
    }

    @Test
    void aScriptTracksTheKeysThatItReadsAndNotThoseThatItDeclares() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON
                a: EVAL_RO "return redis.call('get', 'read')" 1 declared
                MSET declared v read v
                a: -> [invalidate, [read]]
                """);
    }

    @Test
    void aFullTableInvalidatesAKeyToMakeRoom() {
        play(rig.start("tracking-table-max-keys 1"), """
                HELLO 3
                CLIENT TRACKING ON
                MGET a b -> [nil, nil]
                -> [invalidate, [...]]
                INFO stats -> ...tracking_total_keys:1...
                """);
    }

    @Test
    void aClientThatHasStoppedTrackingHearsNothing() {
        play(rig.start(), """
                a: HELLO 3
                a: CLIENT TRACKING ON
                a: GET k
                a: CLIENT TRACKING OFF
                a: CLIENT TRACKINGINFO -> {flags: (set) [off], prefixes: [], redirect: -1}
                SET k v
                a: -> (no reply)
                """);
    }

    @Test
    void contradictoryOptionsAreRefused() {
        play(rig.start(), """
                CLIENT ID -> $id
                CLIENT TRACKING MAYBE -> (error) ERR syntax error
                CLIENT TRACKING ON LOUD -> (error) ERR syntax error
                CLIENT TRACKING ON PREFIX a -> (error) ERR PREFIX option requires BCAST mode to be enabled
                CLIENT TRACKING ON BCAST OPTIN -> (error) ERR OPTIN and OPTOUT are not compatible with BCAST
                CLIENT TRACKING ON BCAST OPTOUT -> (error) ERR OPTIN and OPTOUT are not compatible with BCAST
                CLIENT TRACKING ON OPTIN OPTOUT -> (error) ERR You can't specify both OPTIN mode and OPTOUT mode
                CLIENT TRACKING ON REDIRECT 999 -> (error) ERR The client ID you want redirect to does not exist
                CLIENT TRACKING ON REDIRECT $id REDIRECT $id -> (error) ERR A client can only redirect to a single other client
                CLIENT TRACKING ON BCAST PREFIX ab PREFIX a -> (error) ERR Prefix 'ab' overlaps with another provided prefix 'a'...
                CLIENT CACHING YES -> (error) ERR CLIENT CACHING can be called only when the client is in tracking mode...
                """);
    }

    @Test
    void theModeCannotChangeWhileTrackingIsOn() {
        play(rig.start(), """
                a: CLIENT TRACKING ON OPTIN
                a: CLIENT TRACKING ON OPTOUT -> (error) ERR You can't switch OPTIN/OPTOUT mode before disabling tracking...
                a: CLIENT TRACKING ON BCAST -> (error) ERR You can't switch BCAST mode on/off before disabling tracking...
                a: CLIENT CACHING NO -> (error) ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.
                a: CLIENT CACHING MAYBE -> (error) ERR syntax error
                b: CLIENT TRACKING ON BCAST PREFIX ab
                b: CLIENT TRACKING ON BCAST PREFIX abc -> (error) ERR Prefix 'abc' overlaps with an existing prefix 'ab'...
                """);
    }

    @Test
    void prefixesHaveLimits() {
        RigClient client = rig.start().client();
        assertThat(client.error("CLIENT TRACKING ON BCAST PREFIX " + "p".repeat(4097)))
                .contains("up to 4096 bytes");
        assertThat(client.error("CLIENT TRACKING ON BCAST" + " PREFIX p".repeat(1025)))
                .contains("1024 prefixes");
    }

    @Test
    void aKeyThatIsEvictedForAReadIsInvalidatedBeforeTheReply() {
        RigNode node = rig.start("maxmemory-policy allkeys-random");
        RigClient client = node.client().run("HELLO 3", "SET k v", "CLIENT TRACKING ON", "GET k");
        client.sendBytes("CONFIG SET maxmemory 1\r\nGET k\r\n".getBytes(US_ASCII));
        assertThat(client.receive()).isEqualTo("OK");
        assertThat(client.receive()).isEqualTo(List.of("invalidate", List.of("k")));
        assertThat(client.receive()).isNull();
    }
}
