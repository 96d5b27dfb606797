package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.resources.Names;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads one cluster's Kubernetes objects from the caches, and writes them only when they differ. */
final class OwnedObjects {
    private final Context<RedisCluster> context;
    private final Names names;

    OwnedObjects(Context<RedisCluster> context, Names names) {
        this.context = context;
        this.names = names;
    }

    KubernetesClient client() {
        return context.getClient();
    }

    <T extends HasMetadata> List<T> all(Class<T> type) {
        return List.copyOf(context.getSecondaryResources(type));
    }

    <T extends HasMetadata> Optional<T> find(Class<T> type, String name) {
        return all(type).stream()
                .filter(object -> object.getMetadata().getName().equals(name))
                .findFirst();
    }

    <T extends HasMetadata> void apply(Class<T> type, T desired) {
        // The caches hold only objects with our labels, so someone else's of the same name needs a real read.
        Optional<T> actual = find(type, desired.getMetadata().getName())
                .or(() -> Optional.ofNullable(client().resource(desired).get()));
        actual.ifPresent(this::requireOurs);
        if (actual.isEmpty()
                || !SSABasedGenericKubernetesResourceMatcher.<T>getInstance().matches(actual.get(), desired, context)) {
            context.resourceOperations().serverSideApply(desired);
        }
    }

    /** An object with our labels and no owner was orphaned on purpose, and is taken back. */
    void requireOurs(HasMetadata object) {
        boolean labelled =
                names.cluster().equals(object.getMetadata().getLabels().get(Names.CLUSTER_LABEL));
        if (!labelled || hasOtherOwner(object)) {
            throw new Refusal(
                    "NameInUse",
                    object.getKind() + " " + object.getMetadata().getName()
                            + " belongs to something else. Delete it, or give this cluster another name");
        }
    }

    boolean hasOtherOwner(HasMetadata object) {
        return object.getMetadata().getOwnerReferences().stream()
                .filter(owner -> Boolean.TRUE.equals(owner.getController()))
                .map(OwnerReference::getUid)
                .anyMatch(uid -> !uid.equals(names.owner().getUid()));
    }

    /** Merges fields into an object's metadata. It fails if another object has taken the name since. */
    void patchMetadata(HasMetadata object, String field, Object value) {
        Map<String, Object> metadata = Map.of("uid", object.getMetadata().getUid(), field, value);
        String patch = client().getKubernetesSerialization().asJson(Map.of("metadata", metadata));
        client().resource(object).patch(PatchContext.of(PatchType.JSON_MERGE), patch);
    }

    /** Deletes exactly what we saw: it fails if the object has changed or been replaced since. */
    void delete(HasMetadata object) {
        client().resource(object)
                .lockResourceVersion(object.getMetadata().getResourceVersion())
                .delete();
    }
}
