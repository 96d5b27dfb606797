package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.model.Specs;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.NodeBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Keeps objects in memory, and adds a line such as "apply ConfigMap demo-config" to the journal for each write. */
final class FakeKubernetes implements KubernetesApi {
    private final Map<String, HasMetadata> objects = new TreeMap<>();
    private final Map<String, Integer> failures = new HashMap<>();
    private final List<String> journal;
    private RedisCluster cluster = Specs.cluster("");
    private TransferStatus transfer = TransferStatus.pending("Starting");
    private int version;
    private int workerReads;
    private String taint = "none";
    private boolean workersForbidden;

    FakeKubernetes(List<String> journal) {
        this.journal = journal;
        cluster.getMetadata().setGeneration(1L);
    }

    RedisCluster cluster() {
        return cluster;
    }

    void editSpec(String fields) {
        cluster.setSpec(Specs.cluster(fields).getSpec());
    }

    /** Makes the writes whose journal line starts with the prefix fail with this HTTP status. */
    void fail(String prefix, int code) {
        failures.put(prefix, code);
    }

    void endJobs(String phase) {
        transfer = transfer.with(phase, "ended");
    }

    void taintWorkers(String key) {
        taint = key;
    }

    void forbidReadingWorkers() {
        workersForbidden = true;
    }

    /** Moves a pod to a worker node that is named after its zone. */
    void moveToZone(String pod, String zone) {
        get(Pod.class, "shop", pod).orElseThrow().getSpec().setNodeName(zone);
    }

    int workerReads() {
        return workerReads;
    }

    /** Runs a pod from its StatefulSet's current template. */
    void startPod(int shard, int ordinal, String ip) {
        PodTemplateSpec template = get(StatefulSet.class, "shop", "demo-" + shard)
                .orElseThrow()
                .getSpec()
                .getTemplate();
        put(new PodBuilder()
                .withNewMetadataLike(template.getMetadata())
                .withName("demo-" + shard + "-" + ordinal)
                .endMetadata()
                .withNewSpec()
                .withNodeName("worker")
                .endSpec()
                .withNewStatus()
                .withPodIP(ip)
                .addNewPodIP(ip)
                .addNewContainerStatus()
                .withName("node")
                .withReady(true)
                .withNewState()
                .withNewRunning("2029-01-01T00:00:00Z")
                .endState()
                .endContainerStatus()
                .endStatus()
                .build());
    }

    <T extends HasMetadata> T put(T object) {
        T stored = copy(object);
        stored.getMetadata().setResourceVersion(Integer.toString(++version));
        objects.put(key(stored), stored);
        return copy(stored);
    }

    @Override
    public <T extends HasMetadata> Set<T> cached(Class<T> type) {
        return objects.values().stream()
                .filter(type::isInstance)
                .map(type::cast)
                .collect(Collectors.toSet());
    }

    @Override
    public <T extends HasMetadata> Optional<T> get(Class<T> type, String namespace, String name) {
        return Optional.ofNullable(objects.get(type.getSimpleName() + " " + name))
                .map(type::cast);
    }

    @Override
    public Optional<Node> workerNode(String name) {
        workerReads++;
        if (workersForbidden) {
            throw new KubernetesClientException("forbidden", 403, null);
        }
        return Optional.of(new NodeBuilder()
                .withNewMetadata()
                .withName(name)
                .addToLabels("topology.kubernetes.io/zone", name)
                .endMetadata()
                .withNewSpec()
                .addNewTaint()
                .withKey(name.equals("a") ? taint : "none")
                .endTaint()
                .endSpec()
                .withNewStatus()
                .addNewCondition()
                .withType("Ready")
                .withStatus("True")
                .endCondition()
                .endStatus()
                .build());
    }

    @Override
    public <T extends HasMetadata> T create(T object) {
        if (object instanceof Event event) {
            write("event " + event.getReason());
            return object;
        }
        write("create " + key(object));
        return put(object);
    }

    @Override
    public <T extends HasMetadata> T update(T object) {
        write("update " + key(object));
        return put(object);
    }

    @Override
    public RedisCluster updateStatus(RedisCluster read, RedisClusterStatus status) {
        write(status.migration() == null ? "status" : "status with migration");
        cluster = copy(read);
        cluster.setStatus(status);
        return cluster;
    }

    @Override
    public <T extends HasMetadata> boolean matches(T actual, T desired) {
        T wanted = copy(desired);
        wanted.getMetadata().setResourceVersion(actual.getMetadata().getResourceVersion());
        return wanted.equals(actual);
    }

    @Override
    public <T extends HasMetadata> T serverSideApply(T desired) {
        write("apply " + key(desired));
        return put(desired);
    }

    /** Only labels, annotations and finalizers are merged. */
    @Override
    public void mergePatch(HasMetadata object, Map<String, ?> fields) {
        write("patch " + key(object));
        ObjectMeta metadata = (object instanceof RedisCluster ? cluster : objects.get(key(object))).getMetadata();
        Map<?, ?> patch = (Map<?, ?>) fields.get("metadata");
        merge(patch.get("labels"), metadata.getLabels());
        merge(patch.get("annotations"), metadata.getAnnotations());
        if (patch.get("finalizers") instanceof List<?> finalizers) {
            metadata.setFinalizers(finalizers.stream().map(String::valueOf).toList());
        }
    }

    @Override
    public void deleteIfUnchanged(HasMetadata object) {
        write("delete " + key(object));
        objects.remove(key(object));
    }

    @Override
    public void deleteInForeground(HasMetadata object) {
        deleteIfUnchanged(object);
    }

    @Override
    public Optional<Pod> newestPod(Job job) {
        return Optional.empty();
    }

    @Override
    public TransferStatus transferStatus(Job job) {
        return transfer;
    }

    @Override
    public String operatorNamespace() {
        return "redshank-system";
    }

    private void write(String line) {
        failures.forEach((prefix, code) -> {
            if (line.startsWith(prefix)) {
                throw new KubernetesClientException("refused", code, null);
            }
        });
        journal.add(line);
    }

    private static void merge(Object patch, Map<String, String> into) {
        if (patch instanceof Map<?, ?> entries) {
            entries.forEach((key, value) -> into.compute((String) key, (_, _) -> (String) value));
        }
    }

    private static String key(HasMetadata object) {
        return object.getKind() + " " + object.getMetadata().getName();
    }

    private static <T> T copy(T object) {
        return Serialization.clone(object);
    }
}
