package dev.redshank.e2e.kubernetes;

import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** The machines that pods run on. Whatever is done to them is undone when the action ends. */
record Workers(KubernetesClient client) {
    private static final String TAINT = "redshank.dev/test";

    List<String> names() {
        return client.nodes().withoutLabel("node-role.kubernetes.io/control-plane").list().getItems().stream()
                .map(node -> node.getMetadata().getName())
                .toList();
    }

    /** Its own name if it has none. */
    String zone(String worker) {
        return client.nodes()
                .withName(worker)
                .get()
                .getMetadata()
                .getLabels()
                .getOrDefault("topology.kubernetes.io/zone", worker);
    }

    /** No new pod is scheduled anywhere. Unlike a cordon, it does not look like a drain. */
    void whileClosed(Runnable action) {
        names().forEach(worker -> taint(worker, "=true:NoSchedule"));
        try {
            action.run();
        } finally {
            names().forEach(this::open);
        }
    }

    void open(String worker) {
        if (client.nodes().withName(worker).get().getSpec().getTaints().stream()
                .anyMatch(taint -> TAINT.equals(taint.getKey()))) {
            taint(worker, "-");
        }
    }

    private static void taint(String worker, String change) {
        Program.output("kubectl", "taint", "--overwrite", "node", worker, TAINT + change);
    }

    /** A real {@code kubectl drain} of the cluster's pods, which must finish before the action runs. */
    void whileDrained(String worker, ClusterUnderTest cluster, Runnable action) {
        try {
            Program.output(
                    "kubectl",
                    "drain",
                    worker,
                    "--delete-emptydir-data",
                    "--timeout=5m",
                    "--pod-selector=" + ClusterUnderTest.CLUSTER_LABEL + "=" + cluster.name());
            action.run();
        } finally {
            Program.output("kubectl", "uncordon", worker);
        }
    }

    void whileStopped(String worker, Runnable action) {
        String script = System.getProperty("redshank.workers");
        Assumptions.assumeTrue(script != null, "only the workers of a local cluster can be stopped");
        Program.output(script, "stop", worker);
        try {
            action.run();
        } finally {
            Program.output(script, "start", worker);
        }
    }
}
