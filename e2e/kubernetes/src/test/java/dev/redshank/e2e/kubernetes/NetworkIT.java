package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Clients inside and outside the pod network, and the second address family. */
@Tag("full")
class NetworkIT extends StoryTest {
    private int nodePort(String name) {
        return sandbox.client()
                .services()
                .withName(name + "-external")
                .get()
                .getSpec()
                .getPorts()
                .getFirst()
                .getNodePort();
    }

    private String outsideAddress(String pod) {
        return cluster.pod(pod).getStatus().getHostIP() + ":" + nodePort(pod);
    }

    @Test
    @Order(1)
    void clientsInsideAndOutsideEachGetAddressesOfTheirOwnThroughAFailover() {
        start("port", "{shards: 2, storage: {ephemeral: true}, external: {type: NodePort}, network: {policy: {}}}");
        try (Sandbox elsewhere = Sandbox.privileged()) {
            Load outside = Load.outside(
                    cluster, elsewhere, cluster.pod("port-0-0").getStatus().getHostIP() + ":" + nodePort("port"));
            outside.writeDuring(
                    () -> load.writeDuring(() -> IntStream.range(0, 2).forEach(load::failOver)));
            assertThat(outside.knownAddresses())
                    .hasSameElementsAs(cluster.podNames().stream()
                            .map(this::outsideAddress)
                            .toList());
        }
        assertThat(load.knownAddresses())
                .hasSameElementsAs(cluster.pods().stream()
                        .map(pod -> pod.getStatus().getPodIP() + ":6379")
                        .toList());
    }

    @Test
    @Order(2)
    void waitsForLoadBalancersAndAnnouncesTheirAddresses() {
        cluster.edit("{external: {type: LoadBalancer}}");
        cluster.awaitReadyCondition("WaitingForAddress", "Service port-0-0-external");
        for (String pod : cluster.podNames()) {
            sandbox.client()
                    .services()
                    .withName(pod + "-external")
                    .editStatus(service -> service.edit()
                            .editOrNewStatus()
                            .withNewLoadBalancer()
                            .addNewIngress()
                            .withHostname(pod + ".balancer.test")
                            .endIngress()
                            .endLoadBalancer()
                            .endStatus()
                            .build());
        }
        cluster.awaitReady();
        assertThat(load.setting("cluster-announce-external"))
                .isEqualTo(cluster.podNames().stream()
                        .map(pod -> pod + ".balancer.test:6379")
                        .toList());
    }

    @Test
    @Order(3)
    void removesThePolicyAndTheServicesWithTheirFields() {
        assertThat(cluster.owned(NetworkPolicy.class)).hasSize(1);
        cluster.edit("{external: null, network: {policy: null}}");
        eventually().untilAsserted(() -> {
            assertThat(cluster.owned(NetworkPolicy.class)).isEmpty();
            assertThat(cluster.owned(Service.class)).hasSize(2);
        });
        cluster.resource().delete();
    }

    @Test
    @Order(4)
    void formsAndFailsOverOnTheSecondAddressFamily() {
        Assumptions.assumeTrue(
                cluster.pod(Load.POD).getStatus().getPodIPs().size() == 2, "this Kubernetes is not dual-stack");
        sandbox.client().pods().withName(Load.POD).delete();
        eventually().until(() -> cluster.pod(Load.POD) == null);
        start("six", "{shards: 2, storage: {ephemeral: true}, network: {ipFamily: IPv6}}");
        String primary = cluster.shard(0).primary();
        load.writeDuring(() -> faults.deletePods(List.of(primary)));
        cluster.awaitHealthy(2, 1);
        assertThat(cluster.shard(0).replicas()).containsExactly(primary);
        assertThat(load.sendToAll("CLUSTER NODES"))
                .flatMap(nodes -> nodes.lines().toList())
                .hasSize(16)
                .allMatch(line -> line.matches("\\w+ [0-9a-f:]+:6379@.*"));
    }
}
