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
        int syncReplicas,

        @JsonPropertyDescription("In how many zones a write must be before it is acknowledged. With 2, each shard's"
                + " pods are scheduled into at least two zones, and the loss of one zone loses no acknowledged write."
                + " A change restarts the pods one at a time.")
        @Default("1")
        @Min(1)
        @Max(2)
        int zones) {
    static final Durability DEFAULT = new Durability(0, 1);

    /** A resource that was stored under an earlier CRD has no zones, which reads as 0. */
    public Durability {
        zones = Math.max(1, zones);
    }
}
