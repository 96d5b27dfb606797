package dev.redshank.operator.reconcile;

import dev.redshank.api.External;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.resources.Services;
import dev.redshank.operator.topology.Host;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Seat;
import io.fabric8.kubernetes.api.model.Service;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Describes each pod to the planner, and finds the addresses at which external clients reach it. */
final class Roster {
    /** For how long CoreDNS and a client's JVM keep a name's old address by default. */
    private static final Duration DNS_CACHE = Duration.ofSeconds(30);

    private final Names names;
    private final RedisClusterSpec spec;
    private final Workloads workloads;
    private final Map<String, String> externalAddresses = new TreeMap<>();

    Roster(OwnedObjects objects, Names names, RedisClusterSpec spec, Workloads workloads) {
        this.names = names;
        this.spec = spec;
        this.workloads = workloads;
        External external = spec.external();
        if (external != null) {
            workloads
                    .pods()
                    .forEach((seat, pod) -> objects.find(Service.class, Names.externalService(names.pod(seat)))
                            .flatMap(service -> Services.address(
                                    external,
                                    service,
                                    pod.workerAddress(spec.network().ipFamily())))
                            .ifPresent(address -> externalAddresses.put(names.pod(seat), address)));
        }
    }

    /** The external addresses, keyed by pod name. */
    Map<String, String> externalAddresses() {
        return externalAddresses;
    }

    Optional<String> missingAddress(String pod) {
        return spec.external() == null || externalAddresses.containsKey(pod)
                ? Optional.empty()
                : Optional.of("Service " + Names.externalService(pod) + " has no external address");
    }

    List<Pod> describe(NodeConfig config, Instant now) {
        return workloads.seats().stream()
                .map(seat -> describe(seat, config, now))
                .toList();
    }

    private Pod describe(Seat seat, NodeConfig config, Instant now) {
        String name = names.pod(seat);
        PodFacts pod = workloads.pods().get(seat);
        if (pod == null) {
            String trouble = "it does not exist yet; if this lasts, see the events of StatefulSet "
                    + names.statefulSet(seat.shard());
            return new Pod(
                    seat, name, names.hostname(name), "", Host.NONE, Pod.State.STOPPED, false, Pod.Fault.NONE, trouble);
        }
        Optional<String> hidden =
                pod.state() == Pod.State.RUNNING ? whyHidden(name, pod, config, now) : Optional.empty();
        return new Pod(
                seat,
                name,
                names.hostname(name),
                pod.ip(spec.network().ipFamily()),
                pod.worker().host(),
                pod.state(),
                pod.isOutdated(),
                hidden.isPresent() ? Pod.Fault.HIDDEN : fault(pod, now),
                hidden.orElseGet(pod::trouble));
    }

    private Optional<String> whyHidden(String name, PodFacts pod, NodeConfig config, Instant now) {
        return config.redirectsToHostnames() && pod.startedAfter(now.minus(DNS_CACHE))
                ? Optional.of("DNS caches may still hold an earlier address for its name")
                : missingAddress(name);
    }

    private Pod.Fault fault(PodFacts pod, Instant now) {
        if (NodeContainer.tellsOfDamage(pod.crashMessage())) {
            return Pod.Fault.DAMAGED;
        }
        Integer patience = spec.recovery().replaceStrandedVolumeAfterSeconds();
        return patience != null && pod.isStrandedSince(now.minusSeconds(patience))
                ? Pod.Fault.STRANDED
                : Pod.Fault.NONE;
    }
}
