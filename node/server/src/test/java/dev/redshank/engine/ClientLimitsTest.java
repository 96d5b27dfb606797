package dev.redshank.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientLimitsTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String REMOTE_IP = "192.0.2.1";

    @Test
    void aClientOverMaxclientsIsRefused() {
        RigNode node = rig.start("maxclients 1");
        node.call("PING");
        RigClient second = node.connect();
        assertThat(second.receive()).isEqualTo(new ErrorLine("ERR max number of clients reached"));
        second.awaitClosed();
        assertThat(node.info("rejected_connections")).isEqualTo("1");
    }

    @Test
    void protectedModeRefusesOtherHostsUntilThereIsAPassword() {
        RigNode node = rig.start();
        assertThat(node.connect(REMOTE_IP, node.port()).error("PING")).startsWith("DENIED ");
        node.call("CONFIG SET requirepass secret");
        assertThat(node.connect(REMOTE_IP, node.port()).call("AUTH secret")).isEqualTo("OK");
    }

    @Test
    void aLocalPermissionIsNotForOtherHosts() {
        RigNode node = rig.start("protected-mode no", "enable-debug-command local");
        assertThat(node.connect(REMOTE_IP, node.port()).error("DEBUG SLEEP 0"))
                .startsWith("ERR DEBUG command not allowed");
        assertThat(node.call("DEBUG SLEEP 0")).isEqualTo("OK");
    }

    @Test
    void thePrimaryPortServesOnlyWhileTheNodeIsAPrimary() {
        RigNode node = rig.start("primary-port 7100");
        RigClient client = node.connect("127.0.0.1", 7100).run("SET k v");
        node.call("REPLICAOF 127.0.0.1 1");
        client.awaitClosed();
        assertThat(node.connect("127.0.0.1", 7100).error("PING")).startsWith("READONLY ");
        node.call("REPLICAOF NO ONE");
        assertThat(node.connect("127.0.0.1", 7100).call("GET k")).isEqualTo("v");
    }

    @Test
    void onlyAClientThatWaitsForNothingTimesOut() {
        RigNode node = rig.start("timeout 2");
        RigClient idle = node.connect();
        List<RigClient> waiting = List.of(
                node.connect().send("BLPOP q 0"),
                node.connect().run("SUBSCRIBE c"),
                node.connect().run("MONITOR"),
                node.connect().run("CLIENT PAUSE 10000 WRITE").send("SET k v"));
        rig.advance(1800);
        assertThat(idle.isClosed()).isFalse();
        rig.advance(700);
        assertThat(idle.isClosed()).isTrue();
        assertThat(waiting).noneMatch(RigClient::isClosed);
    }

    @Test
    void aClientThatHasNotAuthenticatedMayPileUpOnlyAMegabyteOfReplies() {
        RigNode node = rig.start("requirepass secret");
        RigClient trusted = node.connect().run("AUTH secret");
        assertThat(trusted.run("SETRANGE k 1999999 x").text("GET k")).hasSize(2_000_000);
        RigClient stranger = node.connect();
        stranger.pauseReading(true);
        stranger.sendBytes("PING\r\n".repeat(100_000).getBytes(ISO_8859_1));
        rig.advance(500);
        assertThat(trusted.field("INFO stats", "client_output_buffer_limit_disconnections"))
                .isEqualTo("1");
    }

    @Test
    void aQueuedTransactionCountsTowardsTheQueryBufferLimit() {
        RigNode node = rig.start("client-query-buffer-limit 1mb");
        RigClient client = node.connect().run("MULTI");
        List<String> set = List.of("SET", "k", "v".repeat(600_000));
        assertThat(client.call(set)).isEqualTo("QUEUED");
        client.send(set).awaitClosed();
        assertThat(node.info("client_query_buffer_limit_disconnections")).isEqualTo("1");
    }

    @Test
    void aReadWhoseReplyIsOverTheHardLimitIsCutShort() {
        RigNode node = rig.start("client-output-buffer-limit normal 100kb 0 0");
        RigClient client = node.connect().run("SADD s member");
        client.send("SRANDMEMBER s -1000000000000").awaitClosed();
        assertThat(client.unreadBytes()).isZero();
        assertThat(node.info("client_output_buffer_limit_disconnections")).isEqualTo("1");
    }

    @Test
    void aWriteWhoseReplyIsOverTheHardLimitRunsToItsEnd() {
        RigNode node = rig.start("client-output-buffer-limit normal 100kb 0 0");
        RigClient client = node.connect().run("RPUSH l " + ("x".repeat(1000) + " ").repeat(500));
        client.send("LPOP l 499").awaitClosed();
        assertThat(node.call("LLEN l")).isEqualTo(1L);
    }

    @Test
    void aSubscriberThatDoesNotReadIsClosedAtTheHardLimit() {
        RigNode node = rig.start("client-output-buffer-limit pubsub 500kb 0 0");
        node.connect().run("SUBSCRIBE c").pauseReading(true);
        List<Object> receivers = IntStream.range(0, 10)
                .mapToObj(_ -> node.call("PUBLISH c " + "m".repeat(100_000)))
                .toList();
        assertThat(receivers).startsWith(1L, 1L, 1L, 1L, 1L).endsWith(0L);
    }

    @Test
    void aClientMayStayOverTheSoftLimitOnlyForItsSeconds() {
        RigNode node = rig.start("client-output-buffer-limit normal 0 100kb 2");
        node.call("SETRANGE large 500000 x");
        node.connect().send("GET large").pauseReading(true);
        rig.advance(1800);
        assertThat(node.info("connected_clients")).isEqualTo("2");
        rig.advance(500);
        assertThat(node.info("connected_clients")).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1mb", "1%"})
    void maxmemoryClientsEvictsTheLargestClientThatAllowsIt(String limit) {
        RigNode node = rig.start("maxmemory 100mb", "maxmemory-clients " + limit);
        RigClient exempt = queue(node.connect().run("CLIENT NO-EVICT ON"), 2_000_000);
        RigClient small = queue(node.connect(), 300_000);
        RigClient large = queue(node.connect(), 900_000);
        rig.advance(300);
        assertThat(large.isClosed()).isTrue();
        assertThat(List.of(exempt, small)).noneMatch(RigClient::isClosed);
        assertThat(node.info("evicted_clients")).isEqualTo("1");
    }

    private static RigClient queue(RigClient client, int bytes) {
        return client.run("MULTI").send(List.of("SET", "k", "v".repeat(bytes)));
    }
}
