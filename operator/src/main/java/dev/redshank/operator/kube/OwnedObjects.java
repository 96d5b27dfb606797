package dev.redshank.operator.kube;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.topology.PodIndex;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one cluster's Kubernetes objects from the caches, and writes them only when they differ. */
public final class OwnedObjects {
    private final KubernetesApi api;
    private final ResourceNames names;
    private final Map<String, String> matches;
    private final Map<Class<?>, Map<String, HasMetadata>> byName = new HashMap<>();

    /** {@code matches} outlives the reconciliation, and records which version of each object was found to be as wanted. */
    public OwnedObjects(KubernetesApi api, ResourceNames names, Map<String, String> matches) {
        this.api = api;
        this.names = names;
        this.matches = matches;
    }

    /** Secrets are read by name and never cached, so the operator needs no right to list them. */
    public Optional<Secret> secret(String name) {
        return api.get(Secret.class, names.namespace(), name);
    }

    public <T extends HasMetadata> List<T> all(Class<T> type) {
        return index(type).values().stream().map(type::cast).toList();
    }

    public <T extends HasMetadata> Optional<T> find(Class<T> type, String name) {
        return Optional.ofNullable(index(type).get(name)).map(type::cast);
    }

    private Map<String, HasMetadata> index(Class<? extends HasMetadata> type) {
        return byName.computeIfAbsent(type, _ -> {
            Map<String, HasMetadata> index = new TreeMap<>();
            api.cached(type).forEach(object -> index.put(object.getMetadata().getName(), object));
            return index;
        });
    }

    /**
     * Finds objects by name, so that a copy with the same labels, such as a debugging pod, is not taken for a member.
     */
    public <T extends HasMetadata> SortedMap<PodIndex, T> byPodIndex(Class<T> type, String prefix) {
        Pattern pattern = Pattern.compile(Pattern.quote(prefix + names.cluster()) + "-(\\d{1,4})-(\\d{1,4})");
        SortedMap<PodIndex, T> indexed = new TreeMap<>();
        for (T object : all(type)) {
            Matcher name = pattern.matcher(object.getMetadata().getName());
            if (name.matches()) {
                indexed.put(new PodIndex(Integer.parseInt(name.group(1)), Integer.parseInt(name.group(2))), object);
            }
        }
        return indexed;
    }

    /** Applies the object unless it matches already. Returns whether it changed. */
    public <T extends HasMetadata> boolean apply(Class<T> type, T desired) {
        String name = desired.getMetadata().getName();
        // The caches hold only objects with our labels, so someone else's of the same name needs a real read.
        T actual = find(type, name)
                .or(() -> api.get(type, names.namespace(), name))
                .orElse(null);
        String key = desired.getKind() + "/" + name;
        // The API server's defaults can make an object look different for ever, so a match is remembered.
        String digest = UUID.nameUUIDFromBytes(Serialization.asJson(desired).getBytes(UTF_8))
                .toString();
        if (actual != null) {
            requireOurs(actual);
            if ((version(actual) + digest).equals(matches.get(key))) {
                return false;
            }
        }
        T result = actual != null && api.matches(actual, desired) ? actual : api.serverSideApply(desired);
        matches.put(key, version(result) + digest);
        return actual == null || !version(result).equals(version(actual));
    }

    /** Identifies an object's content. It prefers the generation, because that does not change with the status. */
    private static String version(HasMetadata object) {
        ObjectMeta metadata = object.getMetadata();
        return metadata.getUid() + "/"
                + Objects.requireNonNullElse(metadata.getGeneration(), metadata.getResourceVersion()) + "/"
                + metadata.getOwnerReferences().size();
    }

    /**
     * Throws unless the object is this cluster's. One with our labels and no owner was orphaned on purpose, and is
     * adopted.
     */
    public void requireOurs(HasMetadata object) {
        boolean labelled =
                names.cluster().equals(object.getMetadata().getLabels().get(ResourceNames.CLUSTER_LABEL));
        if (!labelled || hasOtherOwner(object)) {
            throw new ActionRequiredException(
                    "NameInUse",
                    object.getKind() + " " + object.getMetadata().getName()
                            + " belongs to something else. Delete it, or give this cluster another name");
        }
    }

    private boolean hasOtherOwner(HasMetadata object) {
        return object.getMetadata().getOwnerReferences().stream()
                .filter(owner -> Boolean.TRUE.equals(owner.getController()))
                .map(OwnerReference::getUid)
                .anyMatch(uid -> !uid.equals(names.owner().getUid()));
    }

    /** The object's metadata with the user's labels, and with or without the cluster as its owner. Empty if it is so already. */
    public Optional<ObjectMeta> kept(HasMetadata object, boolean outlivesCluster) {
        ObjectMetaBuilder wanted = object.getMetadata().edit().addToLabels(names.userLabels());
        if (outlivesCluster) {
            wanted.removeMatchingFromOwnerReferences(
                    owner -> owner.getUid().equals(names.owner().getUid()));
        } else if (!object.hasOwnerReferenceFor(names.owner().getUid())) {
            wanted.addToOwnerReferences(names.owner());
        }
        return Optional.of(wanted.build()).filter(metadata -> !metadata.equals(object.getMetadata()));
    }

    /** Merges fields into an object's metadata. It fails if another object has taken the name since. */
    public void patchMetadata(HasMetadata object, Map<String, ?> fields) {
        Map<String, Object> metadata = new HashMap<>(fields);
        metadata.put("uid", object.getMetadata().getUid());
        patch(object, Map.of("metadata", metadata));
    }

    public void patch(HasMetadata object, Map<String, ?> fields) {
        api.mergePatch(object, fields);
    }

    /** Deletes exactly what we saw: it fails if the object has changed or been replaced since. */
    public void delete(HasMetadata object) {
        api.deleteIfUnchanged(object);
    }
}
