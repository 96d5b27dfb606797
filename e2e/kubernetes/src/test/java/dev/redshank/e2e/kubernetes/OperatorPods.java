package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** The operator that all tests share. */
record OperatorPods(KubernetesClient client) {
    private static final String NAMESPACE = "redshank-system";

    List<Pod> list() {
        return client.pods()
                .inNamespace(NAMESPACE)
                .withLabel("app.kubernetes.io/name", "redshank-operator")
                .list()
                .getItems();
    }

    /** With no time to finish a pass. */
    void kill() {
        assertThat(list())
                .isNotEmpty()
                .allSatisfy(pod -> client.pods()
                        .inNamespace(NAMESPACE)
                        .resource(pod)
                        .withGracePeriod(1)
                        .delete());
    }

    void whileStopped(Runnable action) {
        var deployment = client.apps().deployments().inNamespace(NAMESPACE).withName("redshank-operator");
        deployment.scale(0);
        try {
            eventually().until(() -> list().isEmpty());
            action.run();
        } finally {
            deployment.scale(1);
        }
    }

    String log() {
        return list().stream()
                .map(pod -> client.pods().inNamespace(NAMESPACE).resource(pod).getLog())
                .collect(Collectors.joining());
    }

    /** By the API server's own counters, which also show writes that change nothing. */
    void assertFallsSilent() {
        // Longer than two looks at an idle cluster. The first window may still see the tail of the last change.
        Duration window = Duration.ofSeconds(12);
        eventually().atMost(window.multipliedBy(8)).untilAsserted(() -> {
            List<String> before = writeCounters();
            Thread.sleep(window);
            assertThat(writeCounters()).isNotEmpty().containsExactlyElementsOf(before);
        });
    }

    private List<String> writeCounters() {
        String resources =
                "redisclusters|statefulsets|pods|services|configmaps|secrets|persistentvolumeclaims|events|poddisruptionbudgets|networkpolicies";
        return client.raw("/metrics")
                .lines()
                .filter(line -> line.startsWith("apiserver_request_total"))
                .filter(line -> line.matches(".*verb=\"(APPLY|PATCH|PUT|POST|DELETE)\".*"))
                // Only the kubelets patch events, to count their repeats.
                .filter(line -> !line.matches(".*resource=\"events\".*verb=\"PATCH\".*"))
                .filter(line -> line.matches(".*,resource=\"(" + resources + ")\".*"))
                .toList();
    }
}
