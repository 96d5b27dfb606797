package dev.redshank.operator.resources;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.topology.PodIndex;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.OwnerReferenceBuilder;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The names, labels and owner of everything that belongs to one cluster. */
public final class ResourceNames {
    public static final String CLUSTER_LABEL = "redshank.dev/cluster";
    public static final String SHARD_LABEL = "redshank.dev/shard";
    public static final String ROLE_LABEL = "redshank.dev/role";

    /** Whether the client Service sends new connections to this pod. */
    public static final String SERVING_LABEL = "redshank.dev/serving";

    public static final String MANAGED_BY_LABEL = "app.kubernetes.io/managed-by";
    public static final String MANAGER = "redshank-operator";

    /** A pod annotation that holds a digest of the template that the pod was made from. */
    public static final String REVISION_ANNOTATION = "redshank.dev/revision";

    /**
     * A pod annotation that holds the versions of its Secrets, and the zones that have a file. Changing it makes the kubelet refresh the pod's files at
     * once.
     */
    public static final String SECRETS_ANNOTATION = "redshank.dev/secret-versions";

    /** A label on a volume that was kept after a scale-in. */
    public static final String RETIRED_LABEL = "redshank.dev/retired";

    private final RedisCluster cluster;

    public ResourceNames(RedisCluster cluster) {
        this.cluster = cluster;
    }

    public String cluster() {
        return cluster.getMetadata().getName();
    }

    public String namespace() {
        return cluster.getMetadata().getNamespace();
    }

    public String headlessService() {
        return cluster() + "-nodes";
    }

    public String primaryService() {
        return cluster() + "-primary";
    }

    public String configMap() {
        return cluster() + "-config";
    }

    /** The Secret that clients read, and that a user may supply. */
    public String clientSecret() {
        return cluster() + "-auth";
    }

    /** The Secret that the nodes mount: the credentials in force. */
    public String nodeSecret() {
        return cluster() + "-node-credentials";
    }

    public String statefulSet(int shard) {
        return cluster() + "-" + shard;
    }

    public String pod(PodIndex index) {
        return statefulSet(index.shard()) + "-" + index.ordinal();
    }

    public String hostname(String pod) {
        return pod + "." + headlessService() + "." + namespace() + ".svc";
    }

    public String fullHostname(String pod) {
        String domain = cluster.getSpec().network().clusterDomain();
        return hostname(pod) + (domain == null ? "" : "." + domain);
    }

    /** The name of the external Service for the pod or cluster with this name. */
    public static String externalService(String name) {
        return name + "-external";
    }

    static LabelSelector matching(Map<String, String> labels) {
        return new LabelSelectorBuilder().withMatchLabels(labels).build();
    }

    /** An autoscaler multiplies its ratio by the pods that this selects, so there must be one for each shard. */
    public String primariesSelector() {
        return CLUSTER_LABEL + "=" + cluster() + "," + ROLE_LABEL + "=primary";
    }

    public Map<String, String> userLabels() {
        return Objects.requireNonNullElse(cluster.getSpec().labels(), Map.of());
    }

    /** The labels of every object of the cluster, in a new map that the caller may change. */
    Map<String, String> labels() {
        return new TreeMap<>(Map.of(CLUSTER_LABEL, cluster(), MANAGED_BY_LABEL, MANAGER));
    }

    Map<String, String> labels(int shard) {
        Map<String, String> labels = labels();
        labels.put(SHARD_LABEL, Integer.toString(shard));
        return labels;
    }

    ObjectMeta metadata(String name, Map<String, String> labels) {
        return new ObjectMetaBuilder()
                .withName(name)
                .withNamespace(namespace())
                .withLabels(userLabels())
                .addToLabels(labels)
                .withOwnerReferences(owner())
                .build();
    }

    String uid() {
        return cluster.getMetadata().getUid();
    }

    public OwnerReference owner() {
        return new OwnerReferenceBuilder()
                .withApiVersion(cluster.getApiVersion())
                .withKind(cluster.getKind())
                .withName(cluster())
                .withUid(cluster.getMetadata().getUid())
                .withController(true)
                .build();
    }
}
