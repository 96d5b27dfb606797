package dev.redshank.feature.sentinel;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SentinelModeTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigNode primary = rig.start();

    @Test
    void threeSentinelsReplaceAPrimaryThatHasDied() {
        RigNode replica = startReplica(rig, primary);
        List<RigNode> sentinels = Stream.generate(this::startSentinel).limit(3).toList();
        RigClient client = sentinels.getFirst().client();
        rig.await(
                "the sentinels to meet",
                () -> sentinels.stream()
                        .allMatch(each ->
                                each.client().list("SENTINEL SENTINELS main").size() == 2));
        assertThat(client.text("SENTINEL CKQUORUM main")).startsWith("OK 3 usable");
        RigClient subscriber = sentinels.getFirst().connect().run("SUBSCRIBE +switch-master");
        primary.crash();

        assertThat(subscriber.receive())
                .isEqualTo(List.of("message", "+switch-master", "main 127.0.0.1 7000 127.0.0.1 7001"));
        assertThat(replica.call("SET k v")).isEqualTo("OK");
        awaitCaughtUp(rig, primary.start(), replica);
        assertThat(sentinels.getFirst().restart("--sentinel").call("SENTINEL GET-MASTER-ADDR-BY-NAME main"))
                .isEqualTo(List.of("127.0.0.1", "7001"));
    }

    @Test
    void anAdministratorCanForceAFailover() {
        RigNode replica = startReplica(rig, primary);
        RigClient client = startSentinel().client();
        rig.await("the replica to be eligible", () -> "OK".equals(client.call("SENTINEL FAILOVER main")));
        rig.await("the promotion", () -> replica.log().contains("Now a primary"));
    }

    @Test
    void changesAreKeptInTheConfigFile() {
        RigNode sentinel = startSentinel();
        Object id = sentinel.call("SENTINEL MYID");
        sentinel.client()
                .run(
                        "SENTINEL CONFIG SET resolve-hostnames yes",
                        "SENTINEL MONITOR second localhost 7000 1",
                        "SENTINEL SET second quorum 4 parallel-syncs 3",
                        "SENTINEL REMOVE main");
        RigClient client = sentinel.restart("--sentinel").client();

        assertThat(client.call("SENTINEL MYID")).isEqualTo(id);
        assertThat(client.call("ROLE")).isEqualTo(List.of("sentinel", List.of("second")));
        assertThat(client.map("SENTINEL MASTER second"))
                .containsEntry("quorum", "4")
                .containsEntry("parallel-syncs", "3");
        assertThat(client.map("SENTINEL CONFIG GET resolve-hostnames")).containsEntry("resolve-hostnames", "yes");
        assertThat(client.call("SENTINEL RESET sec*")).isEqualTo(1L);
        assertThat(sentinel.info("sentinel_masters")).isEqualTo("1");
    }

    @Test
    void aChangeThatCannotBeStoredIsNotAnsweredWithOk() {
        RigNode sentinel = startSentinel();
        sentinel.setDisk(RigNode.DiskState.FULL);
        assertThat(sentinel.client().error("SENTINEL FLUSHCONFIG")).contains("Failed to save config file");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET k                                     | unknown command
            PUBLISH news m                            | Only HELLO messages
            SENTINEL MASTER nobody                    | No such master
            SENTINEL MONITOR main 127.0.0.1 1 1       | Duplicate master name
            SENTINEL MONITOR new 127.0.0.1 1 0        | Quorum must be 1 or greater
            SENTINEL MONITOR new 127.0.0.1 0 1        | Invalid port
            SENTINEL MONITOR new localhost 1 1        | Invalid IP address or hostname
            SENTINEL CONFIG SHOW x                    | Only SENTINEL CONFIG GET
            SENTINEL SIMULATE-FAILURE soon            | Unknown failure simulation
            SENTINEL FAILOVER main                    | NOGOODSLAVE
            """)
    void badRequestsNameTheirFault(String command, String fault) {
        assertThat(startSentinel().client().error(command)).contains(fault);
    }

    @Test
    void theModeAndTheDirectivesMustAgree() {
        assertThatThrownBy(() -> rig.start("sentinel monitor main 127.0.0.1 7000 2"))
                .hasMessageContaining("needs Sentinel mode");
        assertThatThrownBy(() -> rig.create("cluster-enabled yes").start("--sentinel"))
                .hasMessageContaining("a sentinel holds no data");
    }

    private RigNode startSentinel() {
        return rig.create(
                        "sentinel monitor main 127.0.0.1 " + primary.port() + " 2",
                        "sentinel down-after-milliseconds main 1000",
                        "sentinel failover-timeout main 5000")
                .start("--sentinel");
    }
}
