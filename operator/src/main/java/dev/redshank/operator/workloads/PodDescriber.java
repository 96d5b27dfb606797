package dev.redshank.operator.workloads;

import dev.redshank.api.External;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.Services;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.WorkerNode;
import io.fabric8.kubernetes.api.model.Service;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Describes each pod to the planner, and finds the addresses at which external clients reach it. */
public final class PodDescriber {
    /** For how long CoreDNS and a client's JVM keep a name's old address by default. */
    private static final Duration DNS_CACHE = Duration.ofSeconds(30);

    private final ResourceNames names;
    private final RedisClusterSpec spec;
    private final Workloads workloads;
    private final Map<String, String> externalAddresses = new TreeMap<>();

    public PodDescriber(OwnedObjects objects, ResourceNames names, RedisClusterSpec spec, Workloads workloads) {
        this.names = names;
        this.spec = spec;
        this.workloads = workloads;
        External external = spec.external();
        if (external != null) {
            workloads
                    .pods()
                    .forEach((index, pod) -> objects.find(
                                    Service.class, ResourceNames.externalService(names.pod(index)))
                            .flatMap(service -> Services.address(
                                    external,
                                    service,
                                    pod.workerAddress(spec.network().ipFamily())))
                            .ifPresent(address -> externalAddresses.put(names.pod(index), address)));
        }
    }

    /** The external addresses, keyed by pod name. */
    public Map<String, String> externalAddresses() {
        return externalAddresses;
    }

    public Optional<String> missingAddress(String pod) {
        return spec.external() == null || externalAddresses.containsKey(pod)
                ? Optional.empty()
                : Optional.of("Service " + ResourceNames.externalService(pod) + " has no external address");
    }

    public List<PodState> describe(NodeConfig config, Instant now) {
        return workloads.podIndexes().stream()
                .map(index -> describe(index, config, now))
                .toList();
    }

    private PodState describe(PodIndex index, NodeConfig config, Instant now) {
        String name = names.pod(index);
        ObservedPod pod = workloads.pods().get(index);
        if (pod == null) {
            String problem = "it does not exist yet; if this lasts, see the events of StatefulSet "
                    + names.statefulSet(index.shard());
            return new PodState(
                    index,
                    name,
                    names.hostname(name),
                    "",
                    WorkerNode.NONE,
                    PodState.Phase.STOPPED,
                    false,
                    PodState.Fault.NONE,
                    problem);
        }
        Optional<String> unreachable =
                pod.state() == PodState.Phase.RUNNING ? whyUnreachable(name, pod, config, now) : Optional.empty();
        return new PodState(
                index,
                name,
                names.hostname(name),
                pod.ip(spec.network().ipFamily()),
                pod.host(),
                pod.state(),
                pod.isOutdated(),
                unreachable.isPresent() ? PodState.Fault.UNREACHABLE : fault(pod, now),
                unreachable.orElseGet(pod::problem));
    }

    private Optional<String> whyUnreachable(String name, ObservedPod pod, NodeConfig config, Instant now) {
        return config.redirectsToHostnames() && pod.startedAfter(now.minus(DNS_CACHE))
                ? Optional.of("DNS caches may still hold an earlier address for its name")
                : missingAddress(name);
    }

    private PodState.Fault fault(ObservedPod pod, Instant now) {
        if (NodeContainer.reportsDamagedFiles(pod.crashMessage())) {
            return PodState.Fault.DAMAGED;
        }
        Integer delaySeconds = spec.recovery().replaceStrandedVolumeAfterSeconds();
        return delaySeconds != null && pod.isStrandedSince(now.minusSeconds(delaySeconds))
                ? PodState.Fault.STRANDED
                : PodState.Fault.NONE;
    }
}
