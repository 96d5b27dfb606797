package dev.redshank.commands.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RestorePayloadsTest {
    private static final int ELEMENTS = 40_000;

    @AutoClose
    private final Rig rig = new Rig();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "RPUSH big %s",
                "SADD big %s",
                "HSET big %s v",
                "ZADD big 1.5 %s",
                "XADD big * f %s",
                "APPEND big %s"
            })
    void otherClientsAreServedWhileALargeValueIsRestored(String fill) {
        RigNode node = rig.start();
        String payload = payload(node, fill);
        Object digest = node.call("DEBUG DIGEST-VALUE big");
        RigClient other = node.connect();
        List<Object> seen = new ArrayList<>();
        other.onEvent(() -> {
            while (other.hasReply()) {
                seen.add(other.receive());
                if (seen.getLast().equals(0L)) {
                    other.send("EXISTS copy");
                }
            }
        });
        RigClient client = node.connect().send(List.of("RESTORE", "copy", "0", payload));
        client.send("DEBUG DIGEST-VALUE copy");
        other.send("EXISTS copy");

        assertThat(client.receive()).isEqualTo("OK");
        assertThat(client.receive()).isEqualTo(digest);
        assertThat(seen).hasSizeGreaterThan(10);
    }

    @Test
    void aRefusedRequestLeavesNoValueToTheNext() {
        RigNode node = rig.start();
        String first = payload(node, "SADD big %s");
        String second = payload(node, "RPUSH big %s");
        String damaged = "x" + second.substring(1);
        RigClient client = node.connect();

        client.send(List.of("RESTORE", "big", "0", first))
                .send(List.of("RESTORE", "a", "0", damaged))
                .send(List.of("RESTORE", "a", "0", second))
                .send("TYPE a");

        assertThat(client.receive()).isEqualTo(new ErrorLine("BUSYKEY Target key name already exists."));
        assertThat(client.receive()).isEqualTo(new ErrorLine("ERR DUMP payload version or checksum are wrong"));
        assertThat(client.receive()).isEqualTo("OK");
        assertThat(client.receive()).isEqualTo("list");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CLIENT KILL TYPE normal",
                "REPLICAOF 127.0.0.1 1",
                "FLUSHALL ASYNC",
                "DEBUG RELOAD",
                "CLIENT PAUSE 50 WRITE",
                "SET copy other"
            })
    void theValueIsWholeOrAbsentWhateverHappensMeanwhile(String meanwhile) {
        RigNode node = rig.start();
        String payload = payload(node, "SADD big %s");
        RigClient other = node.connect();
        RigClient client = node.connect();
        other.onEvent(() -> {
            if (other.hasReply() && other.receive() instanceof String text && text.contains("blocked_clients")) {
                other.send(text.contains("blocked_clients:1") ? meanwhile : "INFO clients");
            }
        });
        other.send("INFO clients");
        client.send(List.of("RESTORE", "copy", "0", payload, "REPLACE"));
        rig.await("the end", () -> client.hasReply() || client.isClosed());

        boolean restored = client.hasReply() && client.receive().equals("OK");
        assertThat(restored).isEqualTo(!meanwhile.matches("CLIENT KILL.*|REPLICAOF.*"));
        rig.advance(1000);
        assertThat(node.connect().call("SCARD copy")).isEqualTo(restored ? (long) ELEMENTS : 0L);
    }

    @Test
    void twoClientsAndAReplicaRestoreTheSameValues() {
        RigNode node = rig.start("appendonly yes");
        RigNode replica = rig.start("replicaof 127.0.0.1 " + node.port());
        String payload = payload(node, "HSET big %s v");
        RigClient first = node.connect().send(List.of("RESTORE", "a", "100000", payload));
        RigClient second =
                node.connect().send(List.of("RESTORE", "b", "0", payload)).send("HSET b last v");

        assertThat(List.of(first.receive(), second.receive(), second.receive())).containsExactly("OK", "OK", 1L);
        rig.await("the replica", () -> Long.valueOf(ELEMENTS + 1).equals(replica.call("HLEN b")));
        assertThat(replica.call("DEBUG DIGEST"))
                .isEqualTo(node.call("DEBUG DIGEST"))
                .isEqualTo(node.restart().call("DEBUG DIGEST"));
    }

    @Test
    void aValueIsNotRefusedForItsOwnMemory() {
        RigNode node = rig.start();
        String payload = payload(node, "SADD big %s");
        long room = payload.length() * 2L + (long) node.call("MEMORY USAGE big SAMPLES 0") / 4;
        node.call("CONFIG SET maxmemory " + (Long.parseLong(node.info("used_memory")) + room));

        assertThat(node.client().call(List.of("RESTORE", "copy", "0", payload))).isEqualTo("OK");
    }

    private static String payload(RigNode node, String fill) {
        RigClient client = node.client().run("DEL big", "CONFIG SET rdbcompression no");
        assertThat(client.call(List.of(
                        "EVAL",
                        "for i = 1, " + ELEMENTS
                                + " do local words = {} for word in ARGV[1]:format('element:' .. i):gmatch('%S+') do words[#words + 1] = word end redis.call(unpack(words)) end return 1",
                        "0",
                        fill)))
                .isEqualTo(1L);
        return client.text("DUMP big");
    }
}
