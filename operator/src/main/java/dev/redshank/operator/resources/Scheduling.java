package dev.redshank.operator.resources;

import dev.redshank.api.Placement;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.PodAffinityTerm;
import io.fabric8.kubernetes.api.model.PodAffinityTermBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraintBuilder;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTerm;
import java.util.List;

/** Builds the pods' anti-affinity and topology spread constraints. */
public final class Scheduling {
    public static final String ZONE_KEY = "topology.kubernetes.io/zone";
    private static final String HOST_KEY = "kubernetes.io/hostname";

    private Scheduling() {}

    static Affinity apartWithinShard(ResourceNames names, int shard, Placement.Spread spread) {
        PodAffinityTerm hosts = apart(names, shard, HOST_KEY);
        PodAffinityTerm zones = apart(names, shard, ZONE_KEY);
        List<PodAffinityTerm> required = switch (spread) {
            case Preferred -> List.of();
            case Hosts -> List.of(hosts);
            case Zones -> List.of(hosts, zones);
        };
        return new AffinityBuilder()
                .withNewPodAntiAffinity()
                .withPreferredDuringSchedulingIgnoredDuringExecution(
                        new WeightedPodAffinityTerm(hosts, 100), new WeightedPodAffinityTerm(zones, 50))
                .withRequiredDuringSchedulingIgnoredDuringExecution(required)
                .endPodAntiAffinity()
                .build();
    }

    private static PodAffinityTerm apart(ResourceNames names, int shard, String topologyKey) {
        return new PodAffinityTermBuilder()
                .withTopologyKey(topologyKey)
                .withLabelSelector(ResourceNames.matching(names.labels(shard)))
                .build();
    }

    static TopologySpreadConstraint evenOverHosts(ResourceNames names) {
        return new TopologySpreadConstraintBuilder()
                .withTopologyKey(HOST_KEY)
                .withMaxSkew(1)
                .withWhenUnsatisfiable("ScheduleAnyway")
                .withLabelSelector(ResourceNames.matching(names.labels()))
                .build();
    }

    /**
     * Keeps a shard's pods out of a single zone, unless the pod has a constraint of that kind from spec.podTemplate,
     * since Kubernetes refuses a second. The skew is the largest that does so: a smaller one would leave a pod pending
     * whose volume is in a zone with other pods of its shard.
     */
    static void requireTwoZones(PodSpec pod, ResourceNames names, int shard, int replicas) {
        TopologySpreadConstraint constraint = new TopologySpreadConstraintBuilder()
                .withTopologyKey(ZONE_KEY)
                .withMaxSkew(replicas)
                .withMinDomains(2)
                .withNodeTaintsPolicy("Honor")
                .withWhenUnsatisfiable("DoNotSchedule")
                .withLabelSelector(ResourceNames.matching(names.labels(shard)))
                .build();
        if (pod.getTopologySpreadConstraints().stream()
                .noneMatch(other -> ZONE_KEY.equals(other.getTopologyKey())
                        && constraint.getWhenUnsatisfiable().equals(other.getWhenUnsatisfiable()))) {
            pod.getTopologySpreadConstraints().add(constraint);
        }
    }
}
