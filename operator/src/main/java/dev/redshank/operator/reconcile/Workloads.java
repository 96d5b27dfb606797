package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Topology;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One cluster's StatefulSets and pods, as they were at the start of a reconciliation. */
final class Workloads {
    private final OwnedObjects objects;
    private final Names names;
    private final Map<Integer, StatefulSet> statefulSets = new TreeMap<>();
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<Seat, PodFacts> pods = new TreeMap<>();

    Workloads(OwnedObjects objects, Names names, Workers workers) {
        this.objects = objects;
        this.names = names;
        for (StatefulSet statefulSet : objects.all(StatefulSet.class)) {
            objects.requireOurs(statefulSet);
            int shard = Integer.parseInt(statefulSet.getMetadata().getLabels().get(Names.SHARD_LABEL));
            statefulSets.put(shard, statefulSet);
            sizes.put(shard, statefulSet.getSpec().getReplicas());
        }
        objects.bySeat(Pod.class, "")
                .forEach((seat, pod) -> pods.put(
                        seat,
                        new PodFacts(
                                seat,
                                pod,
                                workers.get(objects.client(), pod.getSpec().getNodeName()),
                                templateOf(seat))));
    }

    /** The pod's template, or null if its ordinal is beyond its StatefulSet's replica count. */
    private @Nullable PodTemplateSpec templateOf(Seat seat) {
        StatefulSet statefulSet = statefulSets.get(seat.shard());
        return statefulSet != null && seat.ordinal() < statefulSet.getSpec().getReplicas()
                ? statefulSet.getSpec().getTemplate()
                : null;
    }

    SortedMap<Integer, Integer> sizes() {
        return sizes;
    }

    SortedMap<Seat, PodFacts> pods() {
        return pods;
    }

    /** The indexes that have a pod, or should have one. */
    SortedSet<Seat> seats() {
        SortedSet<Seat> seats = new TreeSet<>(pods.keySet());
        sizes.forEach(
                (shard, size) -> IntStream.range(0, size).forEach(ordinal -> seats.add(new Seat(shard, ordinal))));
        return seats;
    }

    /**
     * Updates the pod templates, and returns whether any changed. Replica counts are left alone: only a planned step
     * may change those.
     */
    boolean updateTemplates(StatefulSets desired, Chores chores) {
        List<Integer> changed = new ArrayList<>();
        sizes.forEach((shard, size) -> chores.attempt("Updating StatefulSet " + names.statefulSet(shard), () -> {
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
    void resize(StatefulSets desired, int shard, int size) {
        try {
            apply(desired, shard, size, template(desired, shard));
        } catch (Refusal | KubernetesClientException e) {
            StatefulSet existing = statefulSets.get(shard);
            if (existing == null || Chores.isRace(e)) {
                throw e;
            }
            apply(desired, shard, size, existing.getSpec().getTemplate());
        }
    }

    private static PodTemplateSpec template(StatefulSets desired, int shard) {
        try {
            return desired.template(shard);
        } catch (IllegalArgumentException e) {
            throw new Refusal("InvalidPodTemplate", "Correct spec.podTemplate.spec: " + e.getMessage());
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

    void labelPods(Topology topology, String secretVersions) {
        pods.forEach((seat, pod) -> {
            var labels = PodLabels.changes(topology, seat, pod);
            boolean secretsChanged = !secretVersions.equals(
                    pod.object().getMetadata().getAnnotations().get(Names.SECRETS_ANNOTATION));
            if ((secretsChanged || !labels.isEmpty()) && !pod.object().isMarkedForDeletion()) {
                objects.patchMetadata(
                        pod.object(),
                        Map.of("labels", labels, "annotations", Map.of(Names.SECRETS_ANNOTATION, secretVersions)));
            }
        });
    }

    void removeShard(int shard) {
        Optional.ofNullable(statefulSets.get(shard)).ifPresent(objects::delete);
    }

    void deletePod(Seat seat) {
        Optional.ofNullable(pods.get(seat)).map(PodFacts::object).ifPresent(objects::delete);
    }
}
