package dev.redshank.operator.resources;

import dev.redshank.api.External;
import dev.redshank.api.NetworkSpec;
import dev.redshank.api.RedisClusterSpec;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import io.fabric8.kubernetes.api.model.ServiceStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Builds a cluster's Services, and reads the external addresses that Kubernetes gives them. */
public final class Services {
    private static final String POD_NAME_LABEL = "statefulset.kubernetes.io/pod-name";

    private final ResourceNames names;
    private final RedisClusterSpec spec;

    public Services(ResourceNames names, RedisClusterSpec spec) {
        this.names = names;
        this.spec = spec;
    }

    public List<Service> all(List<String> pods) {
        List<Service> all = new ArrayList<>(List.of(service(names.cluster(), serving(), NodeConfig.PORT), headless()));
        if (spec.shards() == 1) {
            all.add(primary());
        }
        External external = spec.external();
        if (external != null) {
            all.add(external(external, names.cluster(), serving()));
            for (String pod : pods) {
                Service service = external(external, pod, Map.of(POD_NAME_LABEL, pod));
                // Readiness is ignored, because the cluster's redirects decide which node a client should use.
                service.getSpec().setPublishNotReadyAddresses(true);
                all.add(service);
            }
        }
        return all;
    }

    /** The selector for a client's first connection. It leaves out nodes that could not redirect clients yet. */
    private Map<String, String> serving() {
        Map<String, String> selector = names.labels();
        selector.put(ResourceNames.SERVING_LABEL, "true");
        return selector;
    }

    /**
     * The Service for clients that do not support clusters. A node closes this port's connections when it becomes a
     * replica.
     */
    private Service primary() {
        Map<String, String> selector = names.labels(0);
        selector.put(ResourceNames.ROLE_LABEL, "primary");
        return service(names.primaryService(), selector, NodeConfig.PRIMARY_PORT);
    }

    /** Gives each pod a DNS name. */
    private Service headless() {
        Service service = service(names.headlessService(), names.labels(), NodeConfig.PORT);
        // A service mesh carries only the ports that a Service declares.
        service.getSpec().getPorts().add(port("bus", NodeConfig.BUS_PORT, NodeConfig.BUS_PORT));
        service.getSpec().setClusterIP("None");
        service.getSpec().setPublishNotReadyAddresses(true);
        return service;
    }

    private Service external(External external, String of, Map<String, String> selector) {
        String name = ResourceNames.externalService(of);
        Service service = service(name, selector, NodeConfig.EXTERNAL_PORT);
        service.getSpec().setType(external.type().name());
        if (external.sourceRanges() != null) {
            service.getSpec().setLoadBalancerSourceRanges(external.sourceRanges());
        }
        if (external.annotations() != null) {
            external.annotations()
                    .forEach((key, value) ->
                            service.getMetadata().getAnnotations().put(key, value.replace("$(SERVICE)", name)));
        }
        return service;
    }

    private Service service(String name, Map<String, String> selector, int targetPort) {
        Service service = new ServiceBuilder()
                .withMetadata(names.metadata(name, names.labels()))
                .withNewSpec()
                .withSelector(selector)
                .addToPorts(port("redis", NodeConfig.PORT, targetPort))
                .endSpec()
                .build();
        NetworkSpec.IpFamily family = spec.network().ipFamily();
        if (family != null) {
            service.getSpec().setIpFamilies(List.of(family.name()));
        }
        return service;
    }

    /**
     * The host:port at which outside clients reach a pod's Service, once it has one. {@code workerAddress} may be
     * empty.
     */
    public static Optional<String> address(External external, Service service, String workerAddress) {
        boolean nodePort = external.type() == External.Type.NodePort;
        Optional<String> host =
                (nodePort ? Optional.of(workerAddress) : loadBalancer(service)).filter(text -> !text.isEmpty());
        Integer port =
                nodePort ? service.getSpec().getPorts().getFirst().getNodePort() : Integer.valueOf(NodeConfig.PORT);
        return host.filter(_ -> port != null)
                .map(address -> external.domain() == null
                        ? address
                        : service.getMetadata().getName() + "." + external.domain())
                .map(address -> (address.contains(":") ? "[" + address + "]" : address) + ":" + port);
    }

    private static Optional<String> loadBalancer(Service service) {
        return Optional.ofNullable(service.getStatus())
                .map(ServiceStatus::getLoadBalancer)
                .flatMap(status -> status.getIngress().stream().findFirst())
                .map(ingress -> ingress.getHostname() != null ? ingress.getHostname() : ingress.getIp());
    }

    /** Without an application protocol, a mesh could take the name for one and parse the traffic. */
    private static ServicePort port(String name, int port, int targetPort) {
        return new ServicePortBuilder()
                .withName(name)
                .withProtocol("TCP")
                .withAppProtocol("tcp")
                .withPort(port)
                .withTargetPort(new IntOrString(targetPort))
                .build();
    }
}
