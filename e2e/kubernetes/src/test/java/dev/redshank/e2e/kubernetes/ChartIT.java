package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.coordination.v1.Lease;
import io.fabric8.kubernetes.api.model.coordination.v1.LeaseSpec;
import io.fabric8.kubernetes.client.LocalPortForward;
import io.fabric8.kubernetes.client.Watcher;
import io.fabric8.kubernetes.client.WatcherException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two replicas from real Helm, which watch one namespace. The other tests' operator is stopped meanwhile. */
@Tag("full")
class ChartIT extends StoryTest {
    private static final String RELEASE = "scoped";
    private static final String SPEC = "{shards: 1, replicasPerShard: 0, storage: {ephemeral: true}}";

    private final Sandbox home = Sandbox.restricted();
    private final Sandbox doomed = Sandbox.restricted();
    private final String helm = Program.output("scripts/peer", "helm");

    @Test
    void twoReplicasRunOneNamespaceAndTakeTurns() {
        OperatorPods shared = sandbox.operator();
        eventually().until(() -> !shared.list().isEmpty());
        Container images = shared.list().getFirst().getSpec().getContainers().getFirst();
        shared.whileStopped(() -> {
            try {
                install(images);
                runsOnlyTheWatchedNamespaceAndMayNotTouchAnother();
                thePodMonitorFindsTheNode();
                onlyTheHolderOfTheLeaseActs();
                // The next leaders start without this namespace.
                doomed.close();
                eventually()
                        .until(() -> home.client()
                                        .namespaces()
                                        .withName(doomed.namespace())
                                        .get()
                                == null);
                aLeaderThatIsStoppedGivesUpTheLease();
                aLeaderThatLosesTheLeaseStopsAndOneTakesOverFromADeadHolder();
            } finally {
                Program.output(helm, "uninstall", RELEASE, "--namespace=" + home.namespace(), "--ignore-not-found");
                home.close();
            }
        });
    }

    private void install(Container images) {
        Program.output(
                helm,
                "install",
                RELEASE,
                "deploy/chart",
                "--namespace=" + home.namespace(),
                "--wait",
                "--set=replicas=2,crd.install=false,watchNamespaces={" + sandbox.namespace() + "," + doomed.namespace()
                        + "}",
                "--set=image=" + images.getImage() + ",nodeImage="
                        + images.getEnv().getFirst().getValue());
    }

    private void runsOnlyTheWatchedNamespaceAndMayNotTouchAnother() {
        ClusterUnderTest ignored = ClusterUnderTest.create(home, "ignored", SPEC);
        create("run", SPEC);
        cluster.awaitReady();

        assertThat(ignored.resource().get().getStatus()).isNull();
        assertThat(mayGetSecrets(sandbox)).isEqualTo("yes");
        assertThat(mayGetSecrets(home)).isEqualTo("no");
        ignored.resource().delete();
    }

    private void thePodMonitorFindsTheNode() {
        Pod node = cluster.pods().getFirst();
        assertThat(node.getMetadata().getLabels()).containsEntry("app.kubernetes.io/managed-by", "redshank-operator");
        assertThat(node.getSpec().getContainers().getFirst().getPorts())
                .filteredOn(port -> port.getName().equals("metrics"))
                .singleElement()
                .satisfies(port -> assertThat(metrics(sandbox, "run-0-0", port.getContainerPort()))
                        .contains("redshank_cluster_slots_owned 16384"));
    }

    private void onlyTheHolderOfTheLeaseActs() {
        assertThat(operators()).hasSize(2).contains(leader());
        for (String pod : operators()) {
            String metrics = metrics(home, pod, 8080);
            if (pod.equals(leader())) {
                assertThat(metrics)
                        .contains(
                                "redshank_operator_leader 1.0",
                                "{condition=\"Available\",namespace=\"" + sandbox.namespace()
                                        + "\",redis_cluster=\"run\"} 1.0")
                        .doesNotContain("redshank_operator_reconciles_total 0.0");
            } else {
                assertThat(metrics).contains("redshank_operator_leader 0.0", "redshank_operator_reconciles_total 0.0");
            }
        }
    }

    private void aLeaderThatIsStoppedGivesUpTheLease() {
        String first = leader();
        List<LeaseSpec> states = new CopyOnWriteArrayList<>();
        Watcher<Lease> recorder = new Watcher<>() {
            @Override
            public void eventReceived(Action action, Lease lease) {
                states.add(lease.getSpec());
            }

            @Override
            public void onClose(WatcherException cause) {}
        };
        try (var _ = home.client().leases().withName(RELEASE).watch(recorder)) {
            home.client().pods().withName(first).delete();
            eventually()
                    .until(() -> states.stream()
                            .map(LeaseSpec::getHolderIdentity)
                            .anyMatch(holder -> holder != null && !holder.equals(first)));
        }

        // A Lease is given up by cutting it short.
        assertThat(states).extracting(LeaseSpec::getLeaseDurationSeconds).contains(1);
        assertAnEditTakesEffect("501");
    }

    private void aLeaderThatLosesTheLeaseStopsAndOneTakesOverFromADeadHolder() {
        String second = leader();
        Program.output(
                "kubectl",
                "patch",
                "lease",
                RELEASE,
                "-n",
                home.namespace(),
                "--type=merge",
                "--patch={\"spec\":{\"holderIdentity\":\"dead\"}}");
        eventually().untilAsserted(() -> assertThat(restarts(second)).isPositive());

        assertAnEditTakesEffect("502");
        assertThat(operators()).contains(leader());
    }

    private void assertAnEditTakesEffect(String maxClients) {
        cluster.edit("{config: {maxclients: '" + maxClients + "'}}");
        cluster.awaitReady();
        assertThat(Program.output(
                        "kubectl", "redshank", "cli", "run", "-n", sandbox.namespace(), "config", "get", "maxclients"))
                .isEqualTo("maxclients\n" + maxClients);
    }

    private String mayGetSecrets(Sandbox where) {
        String account = "system:serviceaccount:" + home.namespace() + ":" + RELEASE;
        return Program.run(
                        "",
                        List.of("kubectl", "auth", "can-i", "get", "secrets", "-n", where.namespace(), "--as", account))
                .output()
                .strip();
    }

    private String leader() {
        return home.client().leases().withName(RELEASE).get().getSpec().getHolderIdentity();
    }

    private List<String> operators() {
        return home.client().pods().list().getItems().stream()
                .map(pod -> pod.getMetadata().getName())
                .toList();
    }

    private int restarts(String name) {
        Pod pod = home.client().pods().withName(name).get();
        return pod.getStatus().getContainerStatuses().getFirst().getRestartCount();
    }

    private static String metrics(Sandbox where, String pod, int port) {
        try (LocalPortForward forward =
                        where.client().pods().withName(pod).portForward(port, InetAddress.ofLiteral("127.0.0.1"), 0);
                InputStream page = URI.create("http://127.0.0.1:" + forward.getLocalPort() + "/metrics")
                        .toURL()
                        .openStream()) {
            return new String(page.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
