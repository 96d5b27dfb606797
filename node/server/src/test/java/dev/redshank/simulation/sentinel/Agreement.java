package dev.redshank.simulation.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What must come to hold among the running nodes once the faults are over. */
final class Agreement {
    private final Rig rig;
    private final Deployment deployment;

    Agreement(Rig rig, Deployment deployment) {
        this.rig = rig;
        this.deployment = deployment;
    }

    Optional<String> flaw() {
        List<RigNode> primaries = deployment.primaries();
        if (primaries.size() != 1) {
            return Optional.of(primaries.size() + " servers are primaries");
        }
        return flawOfReplicas(primaries.getFirst()).or(() -> flawOfSentinels(primaries.getFirst()));
    }

    /** A file is current if writing it again changes nothing. */
    void checkFilesAreCurrent() {
        for (RigNode sentinel : running(deployment.sentinels())) {
            SentinelFile before = SentinelFile.of(sentinel);
            sentinel.client().run("SENTINEL FLUSHCONFIG");
            assertThat(before).as("the file of %s", sentinel.ip()).isEqualTo(SentinelFile.of(sentinel));
        }
    }

    private Optional<String> flawOfReplicas(RigNode primary) {
        for (RigNode server : running(deployment.servers())) {
            if (!server.equals(primary)) {
                ReplicationInfo info = ReplicationInfo.of(rig, server);
                if (!info.linkIsUp() || !primary.equals(deployment.serverAt(info.primaryHost()))) {
                    return Optional.of(server.ip() + " does not copy " + primary.ip() + ": " + info.fields());
                }
            }
        }
        return Optional.empty();
    }

    private Optional<String> flawOfSentinels(RigNode primary) {
        List<RigNode> sentinels = running(deployment.sentinels());
        Map<String, String> expected = Map.of(
                "flags", "master",
                "config-epoch",
                        String.valueOf(SentinelFile.of(sentinels.getFirst()).epoch("config-epoch")),
                "num-slaves", String.valueOf(deployment.servers().size() - 1),
                "num-other-sentinels", String.valueOf(deployment.sentinels().size() - 1));
        for (RigNode sentinel : sentinels) {
            Map<Object, Object> report = sentinel.client().map("SENTINEL MASTER main");
            String host = (String) sentinel.client()
                    .list("SENTINEL GET-MASTER-ADDR-BY-NAME main")
                    .getFirst();
            if (!primary.equals(deployment.serverAt(host)) || !report.entrySet().containsAll(expected.entrySet())) {
                return Optional.of(sentinel.ip() + " sees " + report + ", and the primary is " + primary.ip());
            }
        }
        return Optional.empty();
    }

    private static List<RigNode> running(List<RigNode> nodes) {
        return nodes.stream().filter(RigNode::isRunning).toList();
    }
}
