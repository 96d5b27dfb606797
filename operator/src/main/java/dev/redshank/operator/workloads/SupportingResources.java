package dev.redshank.operator.workloads;

import dev.redshank.api.NetworkSpec;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.resources.DisruptionBudgets;
import dev.redshank.operator.resources.NetworkPolicies;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.Services;
import dev.redshank.operator.topology.ObservedTopology;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Reconciles the Services, disruption budgets and NetworkPolicy. They hold no data, so they are simply made to match
 * the spec.
 */
public record SupportingResources(
        OwnedObjects objects, ResourceNames names, RedisClusterSpec spec, ProblemCollector problems) {
    public void apply(Workloads workloads, ObservedTopology topology, String operatorNamespace) {
        List<String> pods = workloads.podIndexes().stream().map(names::pod).toList();
        keepExactly(Service.class, new Services(names, spec).all(pods));
        keepExactly(
                PodDisruptionBudget.class,
                workloads.sizes().keySet().stream()
                        .filter(_ -> spec.placement().disruptionBudget())
                        .map(shard -> DisruptionBudgets.of(names, topology, shard))
                        .toList());
        NetworkSpec.Policy policy = spec.network().policy();

        keepExactly(
                NetworkPolicy.class,
                policy == null
                        ? List.of()
                        : List.of(NetworkPolicies.of(names, policy, spec.external() != null, operatorNamespace)));
    }

    private <T extends HasMetadata> void keepExactly(Class<T> type, List<T> wanted) {
        Set<String> wantedNames = new HashSet<>();
        for (T object : wanted) {
            wantedNames.add(object.getMetadata().getName());
            problems.attempt(
                    "Applying " + object.getKind() + " " + object.getMetadata().getName(),
                    () -> objects.apply(type, object));
        }
        for (T object : objects.all(type)) {
            String name = object.getMetadata().getName();
            if (!wantedNames.contains(name)
                    && object.hasOwnerReferenceFor(names.owner().getUid())
                    && !object.isMarkedForDeletion()) {
                problems.attempt("Deleting " + object.getKind() + " " + name, () -> objects.delete(object));
            }
        }
    }
}
