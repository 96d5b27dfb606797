package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.Map;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record PodTemplate(
        @JsonPropertyDescription("Labels and annotations to add to the pods.") @Nullable
        Metadata metadata,

        @JsonPropertyDescription(
                "Any part of a PodSpec. Objects are merged, as are the entries of containers, initContainers, env,"
                        + " volumes, ports and volumeMounts; other lists are replaced. The server's container is named node, and its"
                        + " image, resources, command and args cannot be set here.")
        @Nullable
        JsonNode spec) {

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Metadata(
            @JsonPropertyDescription("Labels to add.")
            @Size(max = 50)
            @ValidationRule(value = OWN_LABELS, message = OWN_LABELS_MESSAGE)
            @Nullable
            Map<String, String> labels,

            @JsonPropertyDescription("Annotations to add. Changing one is the way to ask for a restart.")
            @Size(max = 50)
            @Nullable
            Map<String, String> annotations) {}

    static final String OWN_LABELS =
            "self.all(key, !key.startsWith('redshank.dev/') && key != 'app.kubernetes.io/managed-by')";
    static final String OWN_LABELS_MESSAGE =
            "remove the labels that the operator manages: redshank.dev/* and app.kubernetes.io/managed-by";
}
