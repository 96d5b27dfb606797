package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record Recovery(
        @JsonPropertyDescription("What to do when too few of three or more primaries are left to hold an election."
                + " Wait waits for their pods. Takeover promotes the freshest replicas once Kubernetes confirms that"
                + " the old processes are gone, and gives up the writes that had not reached those replicas.")
        @Default("Wait")
        Policy policy,

        @JsonPropertyDescription(
                "When a pod has been unschedulable for this long because no usable worker can reach its volume,"
                        + " and another pod serves its shard, delete the volume and copy the data afresh. Unset, it waits for the worker.")
        @Min(1)
        @Max(604_800)
        @Nullable
        Integer replaceStrandedVolumeAfterSeconds) {

    static final Recovery DEFAULT = new Recovery(Policy.Wait, null);

    public enum Policy {
        Wait,
        Takeover
    }
}
