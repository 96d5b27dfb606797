package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

public record Durability(
        @JsonPropertyDescription("How many replicas must have a write before it is acknowledged. Above 0, no failover"
                + " loses an acknowledged write. Keep it below replicasPerShard to stay writable with a pod down."
                + " A change needs no restart.")
        @Default("0")
        @Min(0)
        @Max(9)
        int syncReplicas) {
    static final Durability DEFAULT = new Durability(0);
}
