package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.access.ClusterTls;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.bootstrap.BootstrapReconciler;
import dev.redshank.operator.config.ConfigReconciler;
import dev.redshank.operator.credentials.CredentialSecrets;
import dev.redshank.operator.credentials.KeyringReconciler;
import dev.redshank.operator.credentials.TlsSecretCache;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.nodes.AclClient;
import dev.redshank.operator.nodes.ClusterAdminClient;
import dev.redshank.operator.nodes.ClusterObserver;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.nodes.NodeConnections;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.MemoryFit;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.Failovers;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.status.ResourceStatus;
import dev.redshank.operator.storage.Volumes;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.workloads.PodDescriber;
import dev.redshank.operator.workloads.SupportingResources;
import dev.redshank.operator.workloads.WorkerNodeCache;
import dev.redshank.operator.workloads.Workloads;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One reconciliation of one cluster. It orders the parts: observe, update settings, plan one step, execute it, report. */
final class Reconciliation {
    private final ProblemCollector problems;
    private final RedisCluster cluster;
    private final KubernetesApi api;
    private final StatusWriter status;
    private final ClusterCache cache;
    private final OperatorClock clock;
    private final Instant now;
    private final RedisClusterSpec spec;
    private final ResourceNames names;
    private final OwnedObjects objects;
    private final Workloads workloads;
    private final Volumes volumes;
    private final PodDescriber pods;
    private final CredentialSecrets secrets;
    private final @Nullable ClusterTls tls;

    /** Reads the cluster's objects. It throws if the nodes cannot be observed with them, as when the TLS Secret is missing. */
    Reconciliation(
            RedisCluster cluster,
            KubernetesApi api,
            OwnedObjects objects,
            StatusWriter status,
            ProblemCollector problems,
            ClusterCache cache,
            WorkerNodeCache workers,
            OperatorClock clock) {
        this.objects = objects;
        this.problems = problems;
        this.cluster = cluster;
        this.api = api;
        this.status = status;
        this.cache = cache;
        this.clock = clock;
        now = clock.instant();
        spec = cluster.getSpec();
        names = new ResourceNames(cluster);

        workloads = new Workloads(api, objects, names, workers);
        volumes = new Volumes(objects, spec.storage());
        pods = new PodDescriber(objects, names, spec, workloads);
        secrets = new CredentialSecrets(api, objects, names);
        tls = spec.tls() == null ? null : cache.tlsSecret.load(objects, spec.tls(), problems);
    }

    /** Returns how long to wait before the next reconciliation. */
    Duration run(PodDefaults defaults, int nodePort) {
        boolean nodesExist = !workloads.podIndexes().isEmpty();
        if (spec.paused() && !nodesExist) {
            return reportPaused(new Step.Done(), topology(new Observation(inventory(List.of()), List.of(), Map.of())));
        }
        Keyring keyring = secrets.keyring(cluster, nodesExist, !volumes.isEmpty());
        NodeFiles files = objects.find(ConfigMap.class, names.configMap())
                .map(NodeFiles::from)
                .orElseGet(() -> new NodeFiles(NodeConfig.first(spec), ""));
        try (NodeConnections connections = new NodeConnections(nodePort, keyring, tls)) {
            ObservedTopology topology =
                    topology(ClusterObserver.observe(connections, inventory(pods.describe(files.config(), now))));
            cache.applied.retainOnly(topology.nodes());
            // Leases are renewed even while paused, since a primary may need one to go on serving.
            renewLeases(topology, new ClusterAdminClient(connections, clock));
            checkCertificate(topology, files.config());
            if (spec.paused()) {
                labelPods(topology, files);
                return reportPaused(Planner.next(topology), topology);
            }
            return converge(topology, connections, keyring, files, defaults);
        }
    }

    /** Credentials and config are stored before the nodes get them, and before any pod that mounts them is made. */
    private Duration converge(
            ObservedTopology topology,
            NodeConnections connections,
            Keyring keyring,
            NodeFiles stored,
            PodDefaults defaults) {
        ConfigClient configClient = new ConfigClient(connections);
        ConfigReconciler config = new ConfigReconciler(configClient, cache.applied, problems, status::recordEvent);
        KeyringReconciler keys = new KeyringReconciler(
                secrets, new AclClient(connections), configClient, cache.applied, problems, status::recordEvent);

        NodeFiles files = new NodeFiles(
                config.next(topology, workloads.hasCrashedPod(), stored.config()),
                workloads.firstReleaseImage(stored.oldImage(), topology),
                config.nextZones(topology, stored.zones()));
        StatefulSets statefulSets = new StatefulSets(names, spec, defaults, files);
        boolean bootstrapping = keyring.bootstrapping() && continueBootstrap(topology, defaults);
        boolean keysAreSteady = keys.reconcile(
                keyring.withBootstrapping(bootstrapping),
                topology,
                CredentialSecrets.rotation(cluster),
                statefulSets.runsFirstRelease(),
                now);
        applyResources(topology, files);
        MemoryFit memory = new MemoryFit(topology);
        memory.whoIsFull().ifPresent(message -> problems.report(new ReconcileProblem("OutOfMemory", message)));
        if (correctStorageClass() || workloads.updateTemplates(statefulSets, memory, problems)) {
            // No step is planned, because the observation does not show which pods the new template outdates.
            return RequeuePolicy.AT_ONCE;
        }
        config.apply(topology.nodes(), files.config());
        config.applyAddresses(topology.nodes(), spec.network().ipFamily() != null, pods.externalAddresses());
        labelPods(topology, files);
        config.applyZones(topology.nodes(), files.syncZones());

        Step planned = Planner.next(topology);
        Step step = planned instanceof Step.Done
                ? unfinishedWork(topology, keysAreSteady, bootstrapping).orElse(planned)
                : planned;
        boolean executed = execute(
                step,
                topology,
                new StepExecutor(workloads, volumes, statefulSets, new ClusterAdminClient(connections, clock)));
        status.write(statusAfter(step, topology));
        clearDataLossAnnotation(topology);
        return cache.requeue.delayAfter(step, executed, now);
    }

    /** A StatefulSet's class is fixed, so those with the wrong one are made again. Returns whether any was deleted. */
    private boolean correctStorageClass() {
        List<Integer> shards = workloads.shardsOfOtherClass(spec.storage().storageClassName());
        if (status.current().formed() || !volumes.areAllPending()) {
            if (!shards.isEmpty()) {
                problems.report(new ReconcileProblem(
                        "VolumesExist", "Restore spec.storage.storageClassName: volumes of the earlier class exist"));
            }
            return false;
        }
        shards.forEach(workloads::removeShard);
        volumes.deleteOfOtherClass(shards);
        return !shards.isEmpty();
    }

    private Inventory inventory(List<PodState> described) {
        return new Inventory(workloads.sizes(), described, volumes.active(), volumes.retired());
    }

    private ObservedTopology topology(Observation observation) {
        boolean acceptsDataLoss =
                "true".equals(cluster.getMetadata().getAnnotations().get(RedisCluster.ACCEPT_DATA_LOSS));
        Set<String> stablePrimaries = Failovers.primariesSince(
                status.current(), now.minusSeconds(spec.placement().rebalanceDelaySeconds()));
        return new ObservedTopology(
                DesiredState.of(spec, acceptsDataLoss, status.current(), stablePrimaries), observation);
    }

    private void renewLeases(ObservedTopology topology, ClusterAdminClient admin) {
        for (ServerState node :
                cache.grantor.leaseHolders(topology, clock.monotonic().toMillis())) {
            node.info()
                    .lease()
                    .ifPresent(lease -> problems.attempt(
                            "Renewing the lease of " + node.name(), () -> admin.grantLease(node, lease)));
        }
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

    /** Returns whether the bootstrap is still under way. After a failure it is, so clients stay read-only. */
    private boolean continueBootstrap(ObservedTopology topology, PodDefaults defaults) {
        BootstrapReconciler bootstrap = new BootstrapReconciler(cluster, api, objects, status, defaults, clock);
        return problems.attemptOrElse(
                "Filling the cluster", () -> bootstrap.reconcile(Planner.next(topology) instanceof Step.Done), true);
    }

    private void applyResources(ObservedTopology topology, NodeFiles files) {
        objects.apply(ConfigMap.class, files.toConfigMap(names, pods.externalAddresses()));
        new SupportingResources(objects, names, spec, problems).apply(workloads, topology, api.operatorNamespace());
        problems.attempt("Applying the retention policy", () -> {
            volumes.applyRetention(Deletion.keepsData(spec));
            secrets.applyRetention(Deletion.keepsData(spec));
        });
        problems.attempt(
                "Growing volumes", () -> volumes.expand(cache.refusedExpansions, problems, status::recordEvent, now));
    }

    /** The zones count among the versions, so that the kubelet refreshes the files that a restarted node would read. */
    private void labelPods(ObservedTopology topology, NodeFiles files) {
        List<String> versions = new ArrayList<>(List.of(secrets.version(), cache.tlsSecret.version()));
        versions.addAll(files.zones());
        problems.attempt("Labelling pods", () -> workloads.labelPods(topology, String.join(",", versions)));
    }

    /** Finds work that the planner does not track, but that must finish before the cluster is ready. */
    private Optional<Step> unfinishedWork(ObservedTopology topology, boolean keysAreSteady, boolean bootstrapping) {
        if (bootstrapping) {
            return Optional.of(BootstrapReconciler.whyNotReady(status.current().bootstrap(), names));
        }
        if (!keysAreSteady) {
            return Optional.of(new Step.Wait(
                    "UpdatingKeys", "Giving the nodes new secrets for the operator, replication and the bus"));
        }
        if (!topology.quorums().matchSpec()) {
            return Optional.of(new Step.Wait("WaitingForQuorum", "Applying spec.durability"));
        }
        return topology.pods().stream()
                .flatMap(pod -> pods.missingAddress(pod.name()).stream())
                .findFirst()
                .map(message -> new Step.Wait("WaitingForAddress", message));
    }

    /** Returns whether the step changed something. */
    private boolean execute(Step step, ObservedTopology topology, StepExecutor executor) {
        RedisClusterStatus before = status.current();
        RedisClusterStatus intent = statusAfter(step, topology);
        // A migration is recorded before its first key moves, so that it is finished after a failover or a restart.
        if (!Objects.equals(intent.migration(), before.migration())) {
            status.write(intent);
        }
        if (step instanceof Step.Idle) {
            return false;
        }
        boolean executed = problems.attempt(step.message(), () -> executor.execute(step));
        cache.counters.countStep(step.reason(), executed);
        if (executed) {
            ClusterEvent.of(step, before).ifPresent(status::recordEvent);
        }
        return executed;
    }

    /** The annotation accepts one loss only, so it is removed once all slots are served again. */
    private void clearDataLossAnnotation(ObservedTopology topology) {
        if (topology.desired().acceptsDataLoss() && topology.hasFullCoverage()) {
            objects.patchMetadata(
                    cluster, Map.of("annotations", Collections.singletonMap(RedisCluster.ACCEPT_DATA_LOSS, null)));
        }
    }

    private Duration reportPaused(Step planned, ObservedTopology topology) {
        Step paused = new Step.Paused(planned);
        status.write(statusAfter(paused, topology));
        return cache.requeue.delayAfter(paused, false, now);
    }

    private RedisClusterStatus statusAfter(Step step, ObservedTopology topology) {
        ResourceStatus resources = new ResourceStatus(
                volumes.smallestSize(), tls == null ? null : tls.expiry().toString());
        return status.report().of(topology, step, problems.problems(), resources);
    }
}
