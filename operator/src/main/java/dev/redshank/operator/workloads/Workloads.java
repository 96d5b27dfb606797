package dev.redshank.operator.workloads;

import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.resources.MemoryFit;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodIndex;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One cluster's StatefulSets and pods, as they were at the start of a reconciliation. */
public final class Workloads {
    private final OwnedObjects objects;
    private final ResourceNames names;
    private final Map<Integer, StatefulSet> statefulSets = new TreeMap<>();
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<PodIndex, ObservedPod> pods = new TreeMap<>();
    private Optional<String> tooLittleMemory = Optional.empty();

    public Workloads(KubernetesApi api, OwnedObjects objects, ResourceNames names, WorkerNodeCache workers) {
        this.objects = objects;
        this.names = names;
        for (StatefulSet statefulSet : objects.all(StatefulSet.class)) {
            objects.requireOurs(statefulSet);
            int shard = Integer.parseInt(statefulSet.getMetadata().getLabels().get(ResourceNames.SHARD_LABEL));
            statefulSets.put(shard, statefulSet);
            sizes.put(shard, statefulSet.getSpec().getReplicas());
        }
        objects.byPodIndex(Pod.class, "")
                .forEach((index, pod) -> pods.put(
                        index,
                        new ObservedPod(
                                index, pod, workers.get(api, pod.getSpec().getNodeName()), templateOf(index))));
    }

    /** The pod's template, or null if its ordinal is beyond its StatefulSet's replica count. */
    private @Nullable PodTemplateSpec templateOf(PodIndex index) {
        StatefulSet statefulSet = statefulSets.get(index.shard());
        return statefulSet != null && index.ordinal() < statefulSet.getSpec().getReplicas()
                ? statefulSet.getSpec().getTemplate()
                : null;
    }

    public SortedMap<Integer, Integer> sizes() {
        return sizes;
    }

    SortedMap<PodIndex, ObservedPod> pods() {
        return pods;
    }

    public boolean hasCrashedPod() {
        return pods.values().stream().anyMatch(ObservedPod::hasCrashed);
    }

    /** The image to remember as one of release 0.1, or empty. */
    public String firstReleaseImage(String remembered, ObservedTopology topology) {
        return FirstReleaseDetector.update(remembered, pods.values(), topology);
    }

    /** The indexes that have a pod, or should have one. */
    public SortedSet<PodIndex> podIndexes() {
        SortedSet<PodIndex> podIndexes = new TreeSet<>(pods.keySet());
        sizes.forEach((shard, size) ->
                IntStream.range(0, size).forEach(ordinal -> podIndexes.add(new PodIndex(shard, ordinal))));
        return podIndexes;
    }

    /**
     * Updates the pod templates, and returns whether any changed. Replica counts are left alone: only a planned step
     * may change those.
     */
    public boolean updateTemplates(StatefulSets desired, MemoryFit memory, ProblemCollector problems) {
        tooLittleMemory = memory.whyLimitIsTooLow();
        List<Integer> changed = new ArrayList<>();
        sizes.forEach((shard, size) -> problems.attempt("Updating StatefulSet " + names.statefulSet(shard), () -> {
            if (apply(desired, shard, size, template(desired, shard))) {
                changed.add(shard);
            }
        }));
        return !changed.isEmpty();
    }

    /**
     * Sets a shard's pod count. If the new template is refused the current one stays, so that the shard still gets its
     * pods.
     */
    public void resize(StatefulSets desired, int shard, int size) {
        try {
            apply(desired, shard, size, template(desired, shard));
        } catch (ActionRequiredException | KubernetesClientException e) {
            StatefulSet existing = statefulSets.get(shard);
            if (existing == null || ApiErrors.isConflict(e)) {
                throw e;
            }
            apply(desired, shard, size, existing.getSpec().getTemplate());
        }
    }

    private PodTemplateSpec template(StatefulSets desired, int shard) {
        if (tooLittleMemory.isPresent() && statefulSets.containsKey(shard)) {
            throw new ActionRequiredException("NotEnoughMemory", tooLittleMemory.get());
        }
        try {
            return desired.template(shard);
        } catch (IllegalArgumentException e) {
            throw new ActionRequiredException("InvalidPodTemplate", "Correct spec.podTemplate.spec: " + e.getMessage());
        }
    }

    private boolean apply(StatefulSets desired, int shard, int size, PodTemplateSpec template) {
        StatefulSet wanted = desired.build(shard, size, template);
        StatefulSet existing = statefulSets.get(shard);
        if (existing != null) {
            // Kubernetes refuses any change to a StatefulSet's claim templates.
            wanted.getSpec().setVolumeClaimTemplates(existing.getSpec().getVolumeClaimTemplates());
        }
        return objects.apply(StatefulSet.class, wanted);
    }

    public void labelPods(ObservedTopology topology, String secretVersions) {
        pods.forEach((index, pod) -> {
            var labels =
                    PodLabels.changes(topology, index, pod, names.userLabels().keySet());
            boolean secretsChanged = !secretVersions.equals(
                    pod.object().getMetadata().getAnnotations().get(ResourceNames.SECRETS_ANNOTATION));
            if ((secretsChanged || !labels.isEmpty()) && !pod.object().isMarkedForDeletion()) {
                objects.patchMetadata(
                        pod.object(),
                        Map.of(
                                "labels",
                                labels,
                                "annotations",
                                Map.of(ResourceNames.SECRETS_ANNOTATION, secretVersions)));
            }
        });
    }

    /** The shards whose StatefulSet makes volumes of another class than this. */
    public List<Integer> shardsOfOtherClass(@Nullable String storageClass) {
        return statefulSets.entrySet().stream()
                .filter(shard -> shard.getValue().getSpec().getVolumeClaimTemplates().stream()
                        .anyMatch(claim -> !Objects.equals(claim.getSpec().getStorageClassName(), storageClass)))
                .map(Map.Entry::getKey)
                .toList();
    }

    public void removeShard(int shard) {
        Optional.ofNullable(statefulSets.get(shard)).ifPresent(objects::delete);
    }

    public void deletePod(PodIndex index) {
        Optional.ofNullable(pods.get(index)).map(ObservedPod::object).ifPresent(objects::delete);
    }
}
