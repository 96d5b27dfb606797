package dev.redshank.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputProcessorTest {
    @AutoClose
    private final Rig rig = new Rig();

    private RigNode node;

    @BeforeEach
    void start() {
        node = rig.start("proto-max-bulk-len 1mb");
    }

    @Test
    void aPipelineIsAnsweredInOrderAcrossBatches() {
        RigClient client = send("INCR n\r\n".repeat(20_000));
        for (long expected = 1; expected <= 20_000; expected++) {
            assertThat(client.receive()).isEqualTo(expected);
        }
    }

    @Test
    void aRequestMayArriveOneByteAtATime() {
        RigClient client = node.connect();
        for (byte next : "*2\r\n$4\r\nECHO\r\n$4\r\na\r\nb\r\n".getBytes(ISO_8859_1)) {
            assertThat(client.isSilentFor(1)).isTrue();
            client.sendBytes(new byte[] {next});
        }
        assertThat(client.receive()).isEqualTo("a\r\nb");
    }

    @Test
    void emptyRequestsAreSkipped() {
        assertThat(rawReply("\r\n*0\r\n*-1\r\nPING\r\n")).isEqualTo("+PONG\r\n");
    }

    @Test
    void eachProtocolHasItsOwnNils() {
        String requests = "GET k\r\nLPOP k 1\r\n";
        assertThat(rawReply(requests)).isEqualTo("$-1\r\n*-1\r\n");
        assertThat(rawReply("HELLO 3\r\n" + requests)).endsWith("\r\n_\r\n_\r\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "*x | invalid multibulk length",
                "*1~$-2 | invalid bulk length",
                "*1~$1048577 | invalid bulk length",
                "*1~PING | expected '$', got 'P'",
                "ECHO \"a | unbalanced quotes in request"
            })
    void aProtocolErrorClosesTheConnectionAfterTheEarlierReplies(String lines, String error) {
        RigClient client = send("PING\r\n" + lines.replace("~", "\r\n") + "\r\nSET k v\r\n");
        client.awaitClosed();
        assertThat(client.takeRaw()).isEqualTo("+PONG\r\n-ERR Protocol error: " + error + "\r\n");
        assertThat(node.call("EXISTS k")).isEqualTo(0L);
    }

    @Test
    void anAuthLiftsTheLimitsForTheRestOfItsPipeline() {
        node.call("CONFIG SET requirepass secret");
        String large = "*2\r\n$6\r\nSTRLEN\r\n$20000\r\n" + "k".repeat(20_000) + "\r\n";
        assertThat(rawReply(large)).isEqualTo("-ERR Protocol error: unauthenticated bulk length\r\n");
        assertThat(rawReply("AUTH secret\r\n" + large)).isEqualTo("+OK\r\n:0\r\n");
    }

    @Test
    void commandsThatArrivedBeforeTheClientLeftStillRun() {
        send("INCR n\r\nINCR n\r\nINCR").close();
        rig.advance(10);
        assertThat(node.call("GET n")).isEqualTo("2");
        assertThat(node.info("connected_clients")).isEqualTo("1");
    }

    @Test
    void aClientThatLeftWhileBlockedTakesNothing() {
        RigClient blocked = send("BLPOP q 0\r\n");
        rig.advance(10);
        blocked.close();
        node.call("RPUSH q x");
        assertThat(node.call("LLEN q")).isEqualTo(1L);
    }

    @Test
    void aClientWithLargeRepliesLetsOthersHaveTheirTurn() {
        node.call("SETRANGE large 300000 x");
        RigClient greedy = node.connect();
        RigClient other = node.connect();
        greedy.sendBytes("GET large\r\nINCR n\r\n".repeat(20).getBytes(ISO_8859_1));
        assertThat(other.number("INCR n")).isLessThan(20);
        rig.await("the whole pipeline", () -> "21".equals(node.call("GET n")));
    }

    @Test
    void aPausedClientIsNotReadWithoutEndAndLosesNothing() {
        node.call("CLIENT PAUSE 10000 WRITE");
        RigClient client = send(("APPEND k " + "x".repeat(1000) + "\r\n").repeat(1000));
        rig.advance(100);
        assertThat(Long.parseLong(node.info("total_net_input_bytes"))).isLessThan(600_000);
        node.call("CLIENT UNPAUSE");
        rig.advance(100);
        assertThat(client.takeRaw()).endsWith(":1000000\r\n");
    }

    @Test
    void inputThatArrivesDuringTheClientsOwnScriptRunsAfterIt() {
        node.call("CONFIG SET busy-reply-threshold 1");
        RigClient client = node.connect();
        RigClient other = node.connect();
        rig.after(20, () -> client.send("PING"));
        rig.after(40, () -> other.send("SCRIPT KILL"));
        assertThat(client.error("EVAL 'while true do end' 0")).contains("Script killed by user");
        assertThat(client.receive()).isEqualTo("PONG");
    }

    private RigClient send(String text) {
        return node.connect().sendBytes(text.getBytes(ISO_8859_1));
    }

    private String rawReply(String requests) {
        RigClient client = send(requests);
        rig.advance(10);
        return client.takeRaw();
    }
}
