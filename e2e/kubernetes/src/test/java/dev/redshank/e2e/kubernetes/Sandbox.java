package dev.redshank.e2e.kubernetes;

import static org.awaitility.Awaitility.await;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.NamespaceBuilder;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.NamespacedKubernetesClient;
import io.fabric8.kubernetes.client.dsl.NonDeletingOperation;
import java.time.Duration;
import java.util.Map;
import org.awaitility.core.ConditionFactory;

/** A namespace of the test's own. */
final class Sandbox implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("redshank.patience", 600));
    private static final int REQUEST_TIMEOUT_MS = 120_000;

    private final KubernetesClient root;
    private final NamespacedKubernetesClient client;

    private Sandbox(String podSecurityLevel) {
        // Falling back to ~/.kube/config could put these tests on a cluster that matters.
        Environment.require("KUBECONFIG");
        root = new KubernetesClientBuilder()
                .editOrNewConfig()
                .withRequestTimeout(REQUEST_TIMEOUT_MS)
                .endConfig()
                .build();
        var namespace = new NamespaceBuilder()
                .withNewMetadata()
                .withGenerateName("redshank-e2e-")
                .addToLabels("pod-security.kubernetes.io/enforce", podSecurityLevel)
                .endMetadata()
                .build();
        client = root.adapt(NamespacedKubernetesClient.class)
                .inNamespace(root.resource(namespace).create().getMetadata().getName());
        eventually().until(() -> client.serviceAccounts().withName("default").get() != null);
    }

    static Sandbox restricted() {
        return new Sandbox("restricted");
    }

    static Sandbox privileged() {
        return new Sandbox("privileged");
    }

    static ConditionFactory eventually() {
        return await().atMost(PATIENCE).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(300));
    }

    KubernetesClient client() {
        return client;
    }

    String namespace() {
        return client.getNamespace();
    }

    HasMetadata create(String yaml) {
        return client.resource(yaml).create();
    }

    @Override
    public void close() {
        root.namespaces().withName(namespace()).delete();
        root.close();
    }

    Workers workers() {
        return new Workers(root);
    }

    OperatorPods operator() {
        return new OperatorPods(root);
    }

    /** Creates it, or replaces all of its data. */
    void putSecret(String name, Map<String, String> data) {
        client.resource(new SecretBuilder()
                        .withNewMetadata()
                        .withName(name)
                        .endMetadata()
                        .withStringData(data)
                        .build())
                .createOr(NonDeletingOperation::update);
    }
}
