package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

public record Placement(
        @JsonPropertyDescription(
                "How a shard's pods are kept apart. Preferred asks the scheduler for different hosts"
                        + " and zones. Hosts and Zones insist, and leave a pod pending otherwise. A change restarts the pods one at a time.")
        @Default("Preferred")
        Spread spread,

        @JsonPropertyDescription("Hand shards over to replicas when that evens out the primaries over zones and hosts.")
        @Default("true")
        boolean rebalancePrimaries,

        @JsonPropertyDescription("How long rebalancing leaves a shard alone after any failover, manual ones included.")
        @Default("300")
        @Min(0)
        @Max(604_800)
        int rebalanceDelaySeconds,

        @JsonPropertyDescription(
                "Keep a PodDisruptionBudget for each shard, which lets a drain take one of its pods at a time and never the last.")
        @Default("true")
        boolean disruptionBudget) {

    static final Placement DEFAULT = new Placement(Spread.Preferred, true, 300, true);

    public enum Spread {
        Preferred,
        Hosts,
        Zones
    }
}
