package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Follows every change of a cluster's pods. */
final class Outages implements ResourceEventHandler<Pod> {
    private final Map<String, Set<String>> goneByShard = new HashMap<>();
    private final List<String> violations = Collections.synchronizedList(new ArrayList<>());

    /** Checks that no pod is deleted as a primary, or while another of its shard is away. */
    static void assertOrderly(ClusterUnderTest cluster, Runnable change) {
        Outages outages = new Outages();
        try (var _ = cluster.sandbox()
                .client()
                .pods()
                .withLabel(ClusterUnderTest.CLUSTER_LABEL, cluster.name())
                .inform(outages)) {
            change.run();
        }
        assertThat(outages.violations).isEmpty();
    }

    @Override
    public void onAdd(Pod pod) {}

    /** A pod is back once the operator has seen its node in the shard. */
    @Override
    public void onUpdate(Pod before, Pod pod) {
        String name = pod.getMetadata().getName();
        Map<String, String> labels = pod.getMetadata().getLabels();
        Set<String> gone = goneByShard.computeIfAbsent(labels.get("redshank.dev/shard"), _ -> new HashSet<>());
        if (!pod.isMarkedForDeletion() && labels.containsKey("redshank.dev/role")) {
            gone.remove(name);
        } else if (pod.isMarkedForDeletion()
                && gone.add(name)
                && (gone.size() > 1 || "primary".equals(labels.get("redshank.dev/role")))) {
            violations.add(name + " was deleted as " + labels.get("redshank.dev/role") + ", leaving " + gone + " away");
        }
    }

    @Override
    public void onDelete(Pod pod, boolean missed) {}
}
