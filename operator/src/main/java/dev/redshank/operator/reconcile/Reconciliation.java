package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.ClusterTls;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.bootstrap.BootstrapReconciler;
import dev.redshank.operator.config.ConfigReconciler;
import dev.redshank.operator.credentials.CredentialSecrets;
import dev.redshank.operator.credentials.KeyringReconciler;
import dev.redshank.operator.credentials.TlsSecretCache;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.nodes.ClusterAdminClient;
import dev.redshank.operator.nodes.ClusterObserver;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.nodes.NodeConnections;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.Failovers;
import dev.redshank.operator.status.ResourceStatus;
import dev.redshank.operator.storage.Volumes;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.workloads.FirstReleaseDetector;
import dev.redshank.operator.workloads.ObservedPod;
import dev.redshank.operator.workloads.PodDescriber;
import dev.redshank.operator.workloads.SupportingResources;
import dev.redshank.operator.workloads.WorkerNodeCache;
import dev.redshank.operator.workloads.Workloads;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One look at one cluster: observe, bring settings up to date, plan one step, take it, and report. */
final class Reconciliation {
    static final Duration AT_ONCE = Duration.ofMillis(100);
    private static final Duration SOON = Duration.ofSeconds(1);

    /** Nodes can fail over without Kubernetes noticing, so even a healthy cluster is looked at this often. */
    static final Duration LATER = Duration.ofSeconds(5);

    /** After this long at one step, the cluster is no longer looked at every second. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private final Instant now = Instant.now();
    private final ProblemCollector problems = new ProblemCollector();
    private final RedisCluster cluster;
    private final RedisClusterSpec spec;
    private final ResourceNames names;
    private final OwnedObjects objects;
    private final StatusWriter status;
    private final ClusterCache memory;
    private final Workloads workloads;
    private final Volumes volumes;
    private final PodDescriber roster;
    private final CredentialSecrets credentials;
    private final @Nullable ClusterTls tls;

    /** Reads the cluster's objects, and throws if they rule out a look at its nodes. */
    Reconciliation(
            RedisCluster cluster,
            OwnedObjects objects,
            StatusWriter status,
            ClusterCache memory,
            WorkerNodeCache workers) {
        this.cluster = cluster;
        this.objects = objects;
        this.status = status;
        this.memory = memory;
        spec = cluster.getSpec();
        names = new ResourceNames(cluster);
        workloads = new Workloads(objects, names, workers);
        volumes = new Volumes(objects, names, spec.storage());
        roster = new PodDescriber(objects, names, spec, workloads);
        credentials = new CredentialSecrets(objects, names, cluster);
        tls = spec.tls() == null ? null : memory.certificates.load(objects, spec.tls(), problems);
    }

    /** Returns how long to wait before the next pass. */
    Duration run(String defaultImage) {
        if (spec.paused() && workloads.podIndexes().isEmpty()) {
            return report(
                    new Step.Paused(new Step.Done()),
                    new ObservedTopology(desired(), new Observation(inventory(List.of()), List.of(), Map.of())));
        }
        Keyring keyring = keyring();
        NodeFiles files = objects.find(ConfigMap.class, names.configMap())
                .map(NodeFiles::from)
                .orElseGet(() -> new NodeFiles(NodeConfig.first(spec), ""));
        try (NodeConnections connections = new NodeConnections(NodeConfig.PORT, keyring, tls)) {
            ObservedTopology topology = new ObservedTopology(
                    desired(), ClusterObserver.observe(connections, inventory(roster.describe(files.config(), now))));
            memory.applied.retainOnly(topology.nodes());
            ClusterAdminClient admin = new ClusterAdminClient(connections);
            grantLeases(topology, admin);
            checkCertificate(topology, files.config());
            if (spec.paused()) {
                labelPods(topology);
                return report(new Step.Paused(Planner.next(topology)), topology);
            }
            ConfigReconciler configSync = new ConfigReconciler(new ConfigClient(connections), memory.applied, problems);
            NodeFiles validated = vet(files, configSync, topology);
            StatefulSets desired = new StatefulSets(names, spec, defaultImage, validated);
            Keyring wanted =
                    keyring.withBootstrapping(keyring.bootstrapping() && goesOnFilling(topology, defaultImage));
            boolean keysAreSteady = syncKeyring(wanted, topology, connections, desired);
            if (updateObjects(validated, desired)) {
                return AT_ONCE;
            }
            configSync.apply(topology.nodes(), validated.config());
            configSync.applyAddresses(topology.nodes(), spec.network().ipFamily() != null, roster.externalAddresses());
            labelPods(topology);
            Step step = Planner.next(topology);
            return take(
                    step instanceof Step.Done
                            ? unfinishedWork(topology, keysAreSteady, wanted.bootstrapping())
                                    .orElse(step)
                            : step,
                    topology,
                    desired,
                    admin);
        }
    }

    /** Only a cluster with nothing from before is filled, since filling begins by emptying it. */
    private Keyring keyring() {
        Keyring keyring = credentials.keyring(!workloads.podIndexes().isEmpty());
        boolean blank = credentials.isNew()
                && workloads.podIndexes().isEmpty()
                && volumes.podIndexes(false).isEmpty()
                && volumes.podIndexes(true).isEmpty();
        return blank ? keyring.withBootstrapping(spec.bootstrap() != null) : keyring;
    }

    private boolean goesOnFilling(ObservedTopology topology, String image) {
        AtomicBoolean goesOn = new AtomicBoolean(true);
        problems.attempt(
                "Filling the cluster",
                () -> goesOn.set(new BootstrapReconciler(cluster, objects, status, image)
                        .advance(Planner.next(topology) instanceof Step.Done)));
        return goesOn.get();
    }

    /** Even while paused, since a primary may need it to go on serving. */
    private void grantLeases(ObservedTopology topology, ClusterAdminClient admin) {
        for (ServerState node : memory.grantor.leaseHolders(topology, System.nanoTime() / 1_000_000)) {
            node.info()
                    .lease()
                    .ifPresent(lease -> problems.attempt(
                            "Renewing the lease of " + node.name(), () -> admin.grantLease(node, lease)));
        }
    }

    private Inventory inventory(List<PodState> pods) {
        return new Inventory(workloads.sizes(), pods, volumes.podIndexes(false), volumes.podIndexes(true));
    }

    private DesiredState desired() {
        boolean acceptsDataLoss =
                "true".equals(cluster.getMetadata().getAnnotations().get(RedisCluster.ACCEPT_DATA_LOSS));
        Set<String> stablePrimaries = Failovers.primariesSince(
                status.current(), now.minusSeconds(spec.placement().rebalanceDelaySeconds()));
        return DesiredState.of(spec, acceptsDataLoss, status.current(), stablePrimaries);
    }

    private void checkCertificate(ObservedTopology topology, NodeConfig config) {
        if (tls != null) {
            List<String> hostnames = topology.pods().stream()
                    .filter(_ -> config.redirectsToHostnames())
                    .map(pod -> names.fullHostname(pod.name()))
                    .toList();
            TlsSecretCache.check(tls, hostnames, now).ifPresent(problems::report);
        }
    }

    private NodeFiles vet(NodeFiles files, ConfigReconciler configSync, ObservedTopology topology) {
        Collection<ObservedPod> pods = workloads.pods().values();
        boolean crashed = pods.stream().anyMatch(ObservedPod::hasCrashed);
        int syncReplicas = topology.quorums().syncReplicasToSet(files.config().syncReplicas());
        NodeConfig config = configSync.validate(
                topology.nodes(), crashed, files.config(), files.config().next(spec, syncReplicas));
        if (!config.equals(files.config())) {
            boolean live = config.revision() == files.config().revision();
            status.recordEvent(new ClusterEvent(
                    false,
                    "ConfigChanged",
                    live ? "Applying spec.config without a restart" : "spec.config needs a restart of the pods"));
        }
        return new NodeFiles(config, FirstReleaseDetector.update(files.oldImage(), pods, topology));
    }

    /** Returns whether the cluster's own key is at rest. */
    private boolean syncKeyring(
            Keyring before, ObservedTopology topology, NodeConnections connections, StatefulSets desired) {
        KeyringReconciler sync = new KeyringReconciler(topology, connections, memory.applied, problems);
        Keyring after = sync.advance(
                sync.withUsers(before, credentials, now), credentials.rotation(), desired.runsFirstRelease(), now);
        credentials.store(after);
        sync.apply(after);
        KeyringReconciler.events(before, after).forEach(status::recordEvent);
        // The users wait for the pass after an adoption, so that one is not the last.
        return before.key().stage() == ClusterKey.Stage.STEADY && after.key().stage() == ClusterKey.Stage.STEADY;
    }

    /** Returns whether a pod template changed, which the observation knows nothing of. */
    private boolean updateObjects(NodeFiles files, StatefulSets desired) {
        objects.apply(ConfigMap.class, files.toConfigMap(names, roster.externalAddresses()));
        new SupportingResources(objects, names, spec, problems).apply(workloads);
        problems.attempt("Applying the retention policy", volumes::applyRetention);
        problems.attempt(
                "Growing volumes", () -> volumes.expand(memory.refusedExpansions, problems, status::recordEvent, now));
        return workloads.updateTemplates(desired, problems);
    }

    private void labelPods(ObservedTopology topology) {
        problems.attempt(
                "Labelling pods",
                () -> workloads.labelPods(topology, credentials.version() + "," + memory.certificates.version()));
    }

    /** What the planner knows nothing of, but must be over before the cluster is ready. */
    private Optional<Step> unfinishedWork(ObservedTopology topology, boolean keysAreSteady, boolean bootstrapping) {
        if (bootstrapping) {
            return Optional.of(BootstrapReconciler.step(status.current().bootstrap(), names));
        }
        if (!keysAreSteady) {
            return Optional.of(new Step.Wait(
                    "UpdatingKeys", "Giving the nodes new secrets for the operator, replication and the bus"));
        }
        if (!topology.quorums().matchSpec()) {
            return Optional.of(new Step.Wait("WaitingForQuorum", "Applying spec.durability.syncReplicas"));
        }
        return topology.pods().stream()
                .flatMap(pod -> roster.missingAddress(pod.name()).stream())
                .findFirst()
                .map(message -> new Step.Wait("WaitingForAddress", message));
    }

    private Duration take(Step step, ObservedTopology topology, StatefulSets desired, ClusterAdminClient admin) {
        RedisClusterStatus before = status.current();
        RedisClusterStatus intent = statusAfter(step, topology);
        if (!Objects.equals(intent.migration(), before.migration())) {
            status.write(intent);
        }
        boolean taken = problems.attempt(step.message(), () -> {
            switch (step) {
                case Step.OnKubernetes onKubernetes -> perform(onKubernetes, desired);
                case Step.OnNodes onNodes -> admin.execute(onNodes);
                case Step.Idle _ -> {}
            }
        });
        if (!(step instanceof Step.Idle)) {
            memory.counters.countStep(step.reason(), taken);
        }
        if (taken) {
            ClusterEvent.of(step, before).ifPresent(status::recordEvent);
        }
        Duration pause = report(step, topology);
        // Consent is for one loss, not for the next.
        if (topology.desired().acceptsDataLoss() && topology.hasFullCoverage()) {
            objects.patchMetadata(
                    cluster, Map.of("annotations", Collections.singletonMap(RedisCluster.ACCEPT_DATA_LOSS, null)));
        }
        return taken && !(step instanceof Step.Idle) ? AT_ONCE : pause;
    }

    private void perform(Step.OnKubernetes step, StatefulSets desired) {
        switch (step) {
            case Step.Resize resize -> resize.sizes().forEach((shard, size) -> workloads.resize(desired, shard, size));
            case Step.RemoveShard remove -> workloads.removeShard(remove.shard());
            case Step.DeleteVolume delete -> volumes.delete(delete.index());
            case Step.RetireVolume retire -> volumes.retire(retire.index());
            case Step.Restart restart -> workloads.deletePod(restart.pod().index());
            case Step.Rebuild rebuild -> {
                volumes.delete(rebuild.pod().index());
                workloads.deletePod(rebuild.pod().index());
            }
        }
    }

    /** Writes the status, and returns how long to wait if nothing was done. */
    private Duration report(Step step, ObservedTopology topology) {
        status.write(statusAfter(step, topology));
        boolean expectsNews = !(step instanceof Step.Done || step instanceof Step.Paused);
        return memory.timeAt(step, now).compareTo(PATIENCE) < 0 && expectsNews ? SOON : LATER;
    }

    private RedisClusterStatus statusAfter(Step step, ObservedTopology topology) {
        ResourceStatus resources = new ResourceStatus(
                volumes.smallestSize(), tls == null ? null : tls.expiry().toString());
        return status.report().of(topology, step, problems.problems(), resources);
    }
}
