package dev.redshank.operator.resources;

import dev.redshank.api.NetworkSpec;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.networking.v1.IPBlockBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeerBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPort;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Builds the NetworkPolicy that says who may reach each port of a cluster's pods. */
public final class NetworkPolicies {
    private static final NetworkSpec.Peer THIS_NAMESPACE = new NetworkSpec.Peer(Map.of(), null, null);
    private static final NetworkSpec.Peer ALL_NAMESPACES = new NetworkSpec.Peer(null, Map.of(), null);

    private NetworkPolicies() {}

    public static NetworkPolicy of(
            ResourceNames names, NetworkSpec.Policy policy, boolean external, String operatorNamespace) {
        NetworkSpec.Peer members = new NetworkSpec.Peer(names.labels(), null, null);
        NetworkSpec.Peer operator = new NetworkSpec.Peer(
                Map.of("app.kubernetes.io/name", ResourceNames.MANAGER),
                Map.of("kubernetes.io/metadata.name", operatorNamespace),
                null);
        NetworkSpec.Peer jobs = new NetworkSpec.Peer(Map.of(TransferJobs.CLUSTER_LABEL, names.cluster()), null, null);
        List<NetworkSpec.Peer> clients = new ArrayList<>(List.of(members, operator, jobs));
        clients.addAll(Objects.requireNonNullElse(policy.clients(), List.of(THIS_NAMESPACE)));
        List<NetworkSpec.Peer> monitors = Objects.requireNonNullElse(policy.monitors(), List.of(ALL_NAMESPACES));

        List<NetworkPolicyIngressRule> rules =
                new ArrayList<>(List.of(rule(NodeConfig.PORT, clients), rule(NodeConfig.BUS_PORT, List.of(members))));
        rules.add(rule(NodeConfig.PRIMARY_PORT, clients));
        // The rule is left out for an empty list, because a rule with no peers admits everybody.
        if (!monitors.isEmpty()) {
            rules.add(rule(NodeConfig.METRICS_PORT, monitors));
        }
        if (external) {
            rules.add(rule(NodeConfig.EXTERNAL_PORT, List.of()));
        }
        return new NetworkPolicyBuilder()
                .withMetadata(names.metadata(names.cluster(), names.labels()))
                .withNewSpec()
                .withPodSelector(ResourceNames.matching(names.labels()))
                .withPolicyTypes("Ingress")
                .withIngress(rules)
                .endSpec()
                .build();
    }

    private static NetworkPolicyIngressRule rule(int port, List<NetworkSpec.Peer> from) {
        return new NetworkPolicyIngressRule(
                from.stream().map(NetworkPolicies::peer).toList(),
                List.of(new NetworkPolicyPort(null, new IntOrString(port), "TCP")));
    }

    private static NetworkPolicyPeer peer(NetworkSpec.Peer peer) {
        return new NetworkPolicyPeerBuilder()
                .withPodSelector(peer.podLabels() == null ? null : ResourceNames.matching(peer.podLabels()))
                .withNamespaceSelector(
                        peer.namespaceLabels() == null ? null : ResourceNames.matching(peer.namespaceLabels()))
                .withIpBlock(
                        peer.cidr() == null
                                ? null
                                : new IPBlockBuilder().withCidr(peer.cidr()).build())
                .build();
    }
}
