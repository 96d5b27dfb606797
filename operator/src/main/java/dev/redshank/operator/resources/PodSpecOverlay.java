package dev.redshank.operator.resources;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Merges spec.podTemplate.spec over a pod's spec. What cannot be merged is an {@link IllegalArgumentException}. */
final class PodSpecOverlay {
    private static final KubernetesSerialization JSON = new KubernetesSerialization();

    /** The lists whose entries are merged, with the field that tells them apart. */
    private static final Map<String, String> MERGE_KEYS = Map.of(
            "containers", "name",
            "initContainers", "name",
            "env", "name",
            "volumes", "name",
            "ports", "containerPort",
            "volumeMounts", "mountPath");

    /** The overlay may not set these container fields, because the operator relies on its own values for them. */
    private static final List<String> RESERVED = List.of("image", "resources", "command", "args");

    private PodSpecOverlay() {}

    static PodSpec apply(PodSpec base, @Nullable JsonNode overlay) {
        if (overlay == null || overlay.isNull()) {
            return base;
        }
        if (!overlay.isObject()) {
            throw new IllegalArgumentException("it must be an object");
        }
        for (JsonNode container : overlay.path("containers")) {
            if (container.path("name").asText().equals(NodeContainer.NAME)
                    && RESERVED.stream().anyMatch(container::has)) {
                throw new IllegalArgumentException("container " + NodeContainer.NAME + " cannot set any of " + RESERVED
                        + "; use spec.image, spec.resources and spec.config");
            }
        }
        return JSON.convertValue(merge("", JSON.convertValue(base, JsonNode.class), overlay), PodSpec.class);
    }

    private static JsonNode merge(String field, JsonNode base, JsonNode overlay) {
        if (base instanceof ObjectNode object && overlay.isObject()) {
            for (var entry : overlay.properties()) {
                if (entry.getValue().isNull()) {
                    object.remove(entry.getKey());
                } else {
                    object.set(entry.getKey(), merge(entry.getKey(), object.path(entry.getKey()), entry.getValue()));
                }
            }
            return object;
        }
        String key = MERGE_KEYS.get(field);
        if (key != null && base instanceof ArrayNode entries && overlay.isArray()) {
            overlay.forEach(entry -> mergeEntry(field, key, entries, entry));
            return entries;
        }
        return overlay.deepCopy();
    }

    private static void mergeEntry(String field, String key, ArrayNode entries, JsonNode entry) {
        if (!entry.has(key)) {
            throw new IllegalArgumentException("each entry of " + field + " needs a " + key);
        }
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).path(key).asText().equals(entry.get(key).asText())) {
                entries.set(i, merge("", entries.get(i), entry));
                return;
            }
        }
        entries.add(entry.<JsonNode>deepCopy());
    }
}
