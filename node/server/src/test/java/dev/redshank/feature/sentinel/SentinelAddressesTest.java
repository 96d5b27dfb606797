package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the sentinels deal with host names, and with addresses and ids that change. */
class SentinelAddressesTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 2);
    private final List<RigNode> sentinels = deployment.sentinels();

    @ParameterizedTest
    @CsvSource({"yes,replica.example", "no,127.0.0.12"})
    void followsHostNames(String announce, String shown) {
        RigNode named = deployment.servers().get(1);
        deployment.setHostName(named, "replica.example");
        configure(named, "replica-announce-ip replica.example", "replica-priority 1");
        deployment.configureSentinels("sentinel resolve-hostnames yes", "sentinel announce-hostnames " + announce);
        deployment.start();

        deployment.failOver();

        assertThat(sentinels)
                .extracting(sentinel -> sentinel.call("SENTINEL GET-MASTER-ADDR-BY-NAME main"))
                .containsOnly(List.of(shown, "6379"));
        assertThat(deployment.servers().getLast().info("master_host")).isEqualTo(shown);
    }

    @Test
    void findsASentinelAtItsNewAddressAndReplacesOneThatLostItsFile() {
        RigNode moved = sentinels.get(1);
        RigNode wiped = sentinels.get(2);
        String pristine = wiped.read(RigNode.CONFIG_FILE);
        deployment.start();
        Object movedId = moved.call("SENTINEL MYID");
        Object lostId = wiped.call("SENTINEL MYID");
        moved.crash();
        wiped.crash();
        moved.moveTo("127.0.0.99", moved.port());
        wiped.write(RigNode.CONFIG_FILE, pristine);

        deployment.start();

        Object newId = wiped.call("SENTINEL MYID");
        assertThat(newId).isNotEqualTo(lostId);
        assertThat(sentinels.getFirst().client().list("SENTINEL SENTINELS main"))
                .map(peer -> RigClient.pairs((List<?>) peer))
                .map(peer -> peer.get("ip") + " " + peer.get("runid"))
                .containsExactlyInAnyOrder("127.0.0.99 " + movedId, "127.0.0.23 " + newId);
    }
}
