package dev.redshank.operator.storage;

import dev.redshank.api.Storage;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.topology.PodIndex;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One cluster's PersistentVolumeClaims, as they were at the start of a reconciliation. */
public final class Volumes {
    /**
     * A refused expansion is retried after this long, because the operator does not watch for changes to
     * StorageClasses.
     */
    private static final Duration EXPANSION_RETRY = Duration.ofMinutes(5);

    public record RefusedExpansion(String cause, Instant time) {}

    private final OwnedObjects objects;

    private final Storage storage;
    private final SortedMap<PodIndex, PersistentVolumeClaim> claims;

    public Volumes(OwnedObjects objects, Storage storage) {
        this.objects = objects;

        this.storage = storage;
        claims = objects.byPodIndex(PersistentVolumeClaim.class, "data-");
        claims.values().removeIf(HasMetadata::isMarkedForDeletion);
        claims.values().forEach(objects::requireOurs);
    }

    public boolean isEmpty() {
        return claims.isEmpty();
    }

    public Set<PodIndex> active() {
        return podIndexes(false);
    }

    /** The volumes that were kept after a scale-in. */
    public Set<PodIndex> retired() {
        return podIndexes(true);
    }

    private Set<PodIndex> podIndexes(boolean retired) {
        return claims.keySet().stream()
                .filter(index -> isRetired(index) == retired)
                .collect(Collectors.toSet());
    }

    private boolean isRetired(PodIndex index) {
        PersistentVolumeClaim claim = claims.get(index);
        return claim != null && claim.getMetadata().getLabels().containsKey(ResourceNames.RETIRED_LABEL);
    }

    private Stream<PersistentVolumeClaim> inUse() {
        return claims.entrySet().stream()
                .filter(claim -> !isRetired(claim.getKey()))
                .map(Map.Entry::getValue);
    }

    public @Nullable String smallestSize() {
        return inUse().map(Volumes::size)
                .min(Comparator.naturalOrder())
                .map(Quantity::toString)
                .orElse(null);
    }

    private static Quantity size(PersistentVolumeClaim claim) {
        return Objects.requireNonNull(
                claim.getSpec().getResources().getRequests().get("storage"));
    }

    /** Sets the volumes' owner to the cluster or to nothing, so that deleting or scaling a StatefulSet by hand cannot destroy data. */
    public void applyRetention(boolean outliveCluster) {
        for (PersistentVolumeClaim claim : claims.values()) {
            objects.kept(claim, outliveCluster)
                    .ifPresent(metadata -> objects.patchMetadata(
                            claim,
                            Map.of("ownerReferences", metadata.getOwnerReferences(), "labels", metadata.getLabels())));
        }
    }

    /** Whether no claim has a volume, so that there is no data. */
    public boolean areAllPending() {
        return claims.values().stream()
                .allMatch(claim -> "Pending".equals(claim.getStatus().getPhase()));
    }

    /** Deletes the claims of these shards, and any that names another class than the spec. */
    public void deleteOfOtherClass(List<Integer> shards) {
        claims.forEach((index, claim) -> {
            if (shards.contains(index.shard())
                    || (storage.storageClassName() != null
                            && !storage.storageClassName()
                                    .equals(claim.getSpec().getStorageClassName()))) {
                objects.delete(claim);
            }
        });
    }

    /**
     * Expands each bound volume that is too small. That includes new ones, because a StatefulSet's claim template
     * cannot change.
     */
    public void expand(
            Map<String, RefusedExpansion> refusals,
            ProblemCollector problems,
            Consumer<ClusterEvent> events,
            Instant now) {
        refusals.values()
                .removeIf(refusal -> refusal.time().plus(EXPANSION_RETRY).isBefore(now));
        for (PersistentVolumeClaim claim : inUse().toList()) {
            String name = claim.getMetadata().getName();
            Optional<String> cause = resizeError(claim);
            if ("Bound".equals(claim.getStatus().getPhase()) && size(claim).compareTo(storage.size()) < 0) {
                cause = Optional.ofNullable(refusals.get(name + storage.size()))
                        .map(RefusedExpansion::cause)
                        .or(() -> request(claim));
                cause.ifPresentOrElse(
                        refusal -> refusals.putIfAbsent(name + storage.size(), new RefusedExpansion(refusal, now)),
                        () -> events.accept(new ClusterEvent(
                                false, "GrowingVolume", "Asked for " + storage.size() + " for volume " + name)));
            }
            cause.ifPresent(text -> problems.report(new ReconcileProblem(
                    "VolumeNotGrown",
                    "Volume " + name + " cannot grow to " + storage.size() + ": " + text
                            + ". Allow expansion in its StorageClass, or restore spec.storage.size")));
        }
    }

    private static Optional<String> resizeError(PersistentVolumeClaim claim) {
        return claim.getStatus().getConditions().stream()
                .filter(condition -> condition.getType().endsWith("ResizeError"))
                .map(condition -> String.valueOf(condition.getMessage()))
                .findFirst();
    }

    private Optional<String> request(PersistentVolumeClaim claim) {
        try {
            objects.patch(
                    claim, Map.of("spec", Map.of("resources", Map.of("requests", Map.of("storage", storage.size())))));
            return Optional.empty();
        } catch (KubernetesClientException e) {
            if (e.getCode() < 400 || e.getCode() >= 500 || ApiErrors.isConflict(e)) {
                throw e;
            }
            return Optional.of(ApiErrors.cause(e));
        }
    }

    public void delete(PodIndex index) {
        Optional.ofNullable(claims.get(index)).ifPresent(objects::delete);
    }

    public void retire(PodIndex index) {
        Optional.ofNullable(claims.get(index))
                .ifPresent(claim ->
                        objects.patchMetadata(claim, Map.of("labels", Map.of(ResourceNames.RETIRED_LABEL, "true"))));
    }
}
