package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.Map;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record JobTemplate(
        @JsonPropertyDescription("Labels and annotations to add to the Job's pod.") @Nullable
        Metadata metadata,

        @JsonPropertyDescription(
                "Any part of a PodSpec, merged as in a RedisCluster's podTemplate: serviceAccountName, volumes, or the"
                        + " resources, env and volumeMounts of the container named transfer.")
        @Nullable
        JsonNode spec) {

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Metadata(
            @JsonPropertyDescription("Labels to add.")
            @Size(max = 50)
            @ValidationRule(value = PodTemplate.OWN_LABELS, message = PodTemplate.OWN_LABELS_MESSAGE)
            @Nullable
            Map<String, String> labels,

            @JsonPropertyDescription("Annotations to add.") @Size(max = 50) @Nullable
            Map<String, String> annotations) {}
}
