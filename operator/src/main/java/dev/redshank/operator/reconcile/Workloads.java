package dev.redshank.operator.reconcile;

import dev.redshank.operator.nodes.Connections;
import dev.redshank.operator.nodes.Observer;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Topology;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One cluster's StatefulSets, pods and volumes, as they were at the start of a pass. */
final class Workloads {
    private final OwnedObjects objects;
    private final Names names;
    private final StatefulSets desired;
    private final Map<Integer, StatefulSet> statefulSets = new HashMap<>();
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final Map<Seat, Pod> pods;
    private final Map<Seat, PersistentVolumeClaim> volumes;

    Workloads(OwnedObjects objects, Names names, StatefulSets desired) {
        this.objects = objects;
        this.names = names;
        this.desired = desired;
        for (StatefulSet statefulSet : objects.all(StatefulSet.class)) {
            objects.requireOurs(statefulSet);
            int shard = Integer.parseInt(statefulSet.getMetadata().getLabels().get(Names.SHARD_LABEL));
            statefulSets.put(shard, statefulSet);
            sizes.put(shard, statefulSet.getSpec().getReplicas());
        }
        pods = bySeat(objects.all(Pod.class), "");
        volumes = bySeat(objects.all(PersistentVolumeClaim.class), "data-");
        volumes.values().removeIf(HasMetadata::isMarkedForDeletion);
        volumes.values().forEach(objects::requireOurs);
    }

    /** Goes by name, so that a copy with the same labels, such as a debugging pod, is not taken for a member. */
    private <T extends HasMetadata> Map<Seat, T> bySeat(List<T> all, String prefix) {
        Pattern pattern = Pattern.compile(Pattern.quote(prefix + names.cluster()) + "-(\\d{1,4})-(\\d{1,4})");
        Map<Seat, T> seated = new HashMap<>();
        for (T object : all) {
            Matcher name = pattern.matcher(object.getMetadata().getName());
            if (name.matches()) {
                seated.put(new Seat(Integer.parseInt(name.group(1)), Integer.parseInt(name.group(2))), object);
            }
        }
        return seated;
    }

    Observation observe(Connections connections) {
        SortedMap<Seat, dev.redshank.operator.topology.Pod> described = new TreeMap<>();
        sizes.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                Seat seat = new Seat(shard, ordinal);
                described.put(seat, PodFacts.missing(names, seat));
            }
        });
        pods.forEach((seat, pod) -> described.put(
                seat,
                new PodFacts(pod).describe(names, seat, described.containsKey(seat), desired.revision(seat.shard()))));
        return Observer.observe(connections, sizes, List.copyOf(described.values()), volumes.keySet());
    }

    boolean anyPodHasCrashed() {
        return pods.values().stream().anyMatch(pod -> new PodFacts(pod).hasCrashed());
    }

    /** Sizes are left alone: only a step may change those. */
    void updateTemplates() {
        sizes.forEach(this::apply);
    }

    /**
     * Volumes belong to the cluster and not to their StatefulSet, so that deleting or scaling a StatefulSet by hand
     * cannot destroy data.
     */
    void adoptVolumes() {
        for (PersistentVolumeClaim volume : volumes.values()) {
            if (!volume.hasOwnerReferenceFor(names.owner().getUid())) {
                var owners = new ArrayList<>(volume.getMetadata().getOwnerReferences());
                owners.add(names.owner());
                objects.patchMetadata(volume, "ownerReferences", owners);
            }
        }
    }

    void labelPods(Topology topology) {
        pods.forEach((seat, pod) -> {
            var changes = PodLabels.changes(topology, seat, new PodFacts(pod));
            if (!changes.isEmpty() && !pod.isMarkedForDeletion()) {
                objects.patchMetadata(pod, "labels", changes);
            }
        });
    }

    void perform(Step.OnKubernetes step) {
        switch (step) {
            case Step.Resize resize -> resize.sizes().forEach(this::apply);
            case Step.RemoveShard remove -> delete(statefulSets, remove.shard());
            case Step.DeleteVolume delete -> delete(volumes, delete.seat());
            case Step.Restart restart -> delete(pods, restart.pod().seat());
        }
    }

    private void apply(int shard, int size) {
        StatefulSet wanted = desired.build(shard, size);
        StatefulSet existing = statefulSets.get(shard);
        if (existing != null) {
            // They are immutable, and the API server respells sizes (1024Mi as 1Gi), which would look like a change.
            wanted.getSpec().setVolumeClaimTemplates(existing.getSpec().getVolumeClaimTemplates());
        }
        objects.apply(StatefulSet.class, wanted);
    }

    private <K> void delete(Map<K, ? extends HasMetadata> known, K key) {
        Optional.ofNullable(known.get(key)).ifPresent(objects::delete);
    }
}
