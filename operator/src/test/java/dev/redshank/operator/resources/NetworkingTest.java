package dev.redshank.operator.resources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.model.Specs;
import io.fabric8.kubernetes.api.model.LoadBalancerIngressBuilder;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the test cluster cannot show: it has no load balancers, and enforces no NetworkPolicy. */
class NetworkingTest {
    private static Map<Integer, String> peersByPort(String policy, boolean external) {
        RedisCluster cluster = Specs.cluster("network: {policy: " + policy + "}");
        return NetworkPolicies.of(
                        new ResourceNames(cluster), cluster.getSpec().network().policy(), external, "system")
                .getSpec()
                .getIngress()
                .stream()
                .collect(Collectors.toMap(
                        rule -> rule.getPorts().getFirst().getPort().getIntVal(), NetworkingTest::peers));
    }

    private static String peers(NetworkPolicyIngressRule rule) {
        return Serialization.asJson(rule.getFrom()).replace("\"", "");
    }

    @Test
    void byDefaultThePolicyAdmitsClientsOfTheNamespaceAndKeepsTheBusToMembers() {
        Map<Integer, String> peers = peersByPort("{}", false);
        assertThat(peers).containsOnlyKeys(6379, 6381, 16379, 9121);
        assertThat(peers.get(6381)).isEqualTo(peers.get(6379));
        assertThat(peers.get(6379)).contains("{podSelector:{}}", "kubernetes.io/metadata.name:system");
        assertThat(peers.get(16379))
                .isEqualTo(
                        "[{podSelector:{matchLabels:{app.kubernetes.io/managed-by:redshank-operator,redshank.dev/cluster:demo}}}]");
        assertThat(peers.get(9121)).isEqualTo("[{namespaceSelector:{}}]");
    }

    @Test
    void anEmptyListAdmitsNobodyRatherThanEverybody() {
        Map<Integer, String> peers = peersByPort("{clients: [{cidr: 10.0.0.0/8}], monitors: []}", true);
        assertThat(peers).containsOnlyKeys(6379, 6381, 16379, 6380);
        assertThat(peers.get(6379)).contains("{ipBlock:{cidr:10.0.0.0/8}}").doesNotContain("{podSelector:{}}");
    }

    @ParameterizedTest
    @CsvSource({"'', 203.0.113.9:6379", "'domain: example.test,', demo-0-0-external.example.test:6379"})
    void aLoadBalancerIsAnnouncedOnceItHasAnAddress(String domain, String announced) {
        RedisCluster cluster = Specs.cluster(
                "external: {type: LoadBalancer, " + domain + " annotations: {dns: $(SERVICE).example.test}}");
        Service service = new Services(new ResourceNames(cluster), cluster.getSpec())
                .all(List.of("demo-0-0"))
                .getLast();
        assertThat(service.getMetadata().getAnnotations()).containsEntry("dns", "demo-0-0-external.example.test");
        assertThat(Services.address(cluster.getSpec().external(), service, "10.0.0.1"))
                .isEmpty();
        Service balanced = service.edit()
                .withNewStatus()
                .withNewLoadBalancer()
                .withIngress(
                        new LoadBalancerIngressBuilder().withIp("203.0.113.9").build())
                .endLoadBalancer()
                .endStatus()
                .build();
        assertThat(Services.address(cluster.getSpec().external(), balanced, "10.0.0.1"))
                .contains(announced);
    }
}
