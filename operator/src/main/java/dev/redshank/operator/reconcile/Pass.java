package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.TlsIdentity;
import dev.redshank.operator.nodes.Commander;
import dev.redshank.operator.nodes.Connections;
import dev.redshank.operator.nodes.Observer;
import dev.redshank.operator.nodes.Settings;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.status.Announcement;
import dev.redshank.operator.status.Failovers;
import dev.redshank.operator.status.Provisions;
import dev.redshank.operator.topology.Goal;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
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
final class Pass {
    static final Duration AT_ONCE = Duration.ofMillis(100);
    private static final Duration SOON = Duration.ofSeconds(1);

    /** Nodes can fail over without Kubernetes noticing, so even a healthy cluster is looked at this often. */
    static final Duration LATER = Duration.ofSeconds(5);

    /** After this long at one step, the cluster is no longer looked at every second. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private final Instant now = Instant.now();
    private final Chores chores = new Chores();
    private final RedisCluster cluster;
    private final RedisClusterSpec spec;
    private final Names names;
    private final OwnedObjects objects;
    private final StatusWriter status;
    private final Memory memory;
    private final Workloads workloads;
    private final Volumes volumes;
    private final Roster roster;
    private final Credentials credentials;
    private final @Nullable TlsIdentity tls;

    /** Reads the cluster's objects, and throws if they rule out a look at its nodes. */
    Pass(RedisCluster cluster, OwnedObjects objects, StatusWriter status, Memory memory, Workers workers) {
        this.cluster = cluster;
        this.objects = objects;
        this.status = status;
        this.memory = memory;
        spec = cluster.getSpec();
        names = new Names(cluster);
        workloads = new Workloads(objects, names, workers);
        volumes = new Volumes(objects, names, spec.storage());
        roster = new Roster(objects, names, spec, workloads);
        credentials = new Credentials(objects, names, cluster);
        tls = spec.tls() == null ? null : memory.certificates.load(objects, spec.tls(), chores);
    }

    /** Returns how long to wait before the next pass. */
    Duration run(String defaultImage) {
        if (spec.paused() && workloads.seats().isEmpty()) {
            return report(
                    new Step.Paused(new Step.Done()),
                    new Topology(goal(), new Observation(inventory(List.of()), List.of(), Map.of())));
        }
        Keyring keyring = keyring();
        NodeFiles files = objects.find(ConfigMap.class, names.configMap())
                .map(NodeFiles::from)
                .orElseGet(() -> new NodeFiles(NodeConfig.first(spec), ""));
        try (Connections connections = new Connections(NodeConfig.PORT, keyring, tls)) {
            Topology topology = new Topology(
                    goal(), Observer.observe(connections, inventory(roster.describe(files.config(), now))));
            memory.deliveries.forgetAllBut(topology.nodes());
            Commander commander = new Commander(connections);
            grantLeases(topology, commander);
            checkCertificate(topology, files.config());
            if (spec.paused()) {
                labelPods(topology);
                return report(new Step.Paused(Planner.next(topology)), topology);
            }
            ConfigSync configSync = new ConfigSync(new Settings(connections), memory.deliveries, chores);
            NodeFiles vetted = vet(files, configSync, topology);
            StatefulSets desired = new StatefulSets(names, spec, defaultImage, vetted);
            Keyring wanted = keyring.withFilling(keyring.filling() && goesOnFilling(topology, defaultImage));
            boolean keysAreSteady = syncKeyring(wanted, topology, connections, desired);
            if (updateObjects(vetted, desired)) {
                return AT_ONCE;
            }
            configSync.spread(topology.nodes(), vetted.config());
            configSync.spreadAddresses(topology.nodes(), spec.network().ipFamily() != null, roster.externalAddresses());
            labelPods(topology);
            Step step = Planner.next(topology);
            return take(
                    step instanceof Step.Done
                            ? unfinishedWork(topology, keysAreSteady, wanted.filling())
                                    .orElse(step)
                            : step,
                    topology,
                    desired,
                    commander);
        }
    }

    /** Only a cluster with nothing from before is filled, since filling begins by emptying it. */
    private Keyring keyring() {
        Keyring keyring = credentials.keyring(!workloads.seats().isEmpty());
        boolean blank = credentials.isNew()
                && workloads.seats().isEmpty()
                && volumes.seats(false).isEmpty()
                && volumes.seats(true).isEmpty();
        return blank ? keyring.withFilling(spec.bootstrap() != null) : keyring;
    }

    private boolean goesOnFilling(Topology topology, String image) {
        AtomicBoolean goesOn = new AtomicBoolean(true);
        chores.attempt(
                "Filling the cluster",
                () -> goesOn.set(new Filling(cluster, objects, status, image)
                        .advance(Planner.next(topology) instanceof Step.Done)));
        return goesOn.get();
    }

    /** Even while paused, since a primary may need it to go on serving. */
    private void grantLeases(Topology topology, Commander commander) {
        for (Node node : memory.witness.leaseholders(topology, System.nanoTime() / 1_000_000)) {
            node.vitals()
                    .lease()
                    .ifPresent(lease -> chores.attempt(
                            "Renewing the lease of " + node.name(), () -> commander.grantLease(node, lease)));
        }
    }

    private Inventory inventory(List<Pod> pods) {
        return new Inventory(workloads.sizes(), pods, volumes.seats(false), volumes.seats(true));
    }

    private Goal goal() {
        boolean acceptsDataLoss =
                "true".equals(cluster.getMetadata().getAnnotations().get(RedisCluster.ACCEPT_DATA_LOSS));
        Set<String> rested = Failovers.primariesSince(
                status.current(), now.minusSeconds(spec.placement().rebalanceDelaySeconds()));
        return Goal.of(spec, acceptsDataLoss, status.current(), rested);
    }

    private void checkCertificate(Topology topology, NodeConfig config) {
        if (tls != null) {
            List<String> hostnames = topology.pods().stream()
                    .filter(_ -> config.redirectsToHostnames())
                    .map(pod -> names.fullHostname(pod.name()))
                    .toList();
            Certificates.flaw(tls, hostnames, now).ifPresent(chores::report);
        }
    }

    private NodeFiles vet(NodeFiles files, ConfigSync configSync, Topology topology) {
        Collection<PodFacts> pods = workloads.pods().values();
        boolean crashed = pods.stream().anyMatch(PodFacts::hasCrashed);
        int syncReplicas = topology.quorums().syncReplicasToSet(files.config().syncReplicas());
        NodeConfig config = configSync.vet(
                topology.nodes(), crashed, files.config(), files.config().next(spec, syncReplicas));
        if (!config.equals(files.config())) {
            boolean live = config.revision() == files.config().revision();
            status.announce(new Announcement(
                    false,
                    "ConfigChanged",
                    live ? "Applying spec.config without a restart" : "spec.config needs a restart of the pods"));
        }
        return new NodeFiles(config, OldImages.update(files.oldImage(), pods, topology));
    }

    /** Returns whether the cluster's own key is at rest. */
    private boolean syncKeyring(Keyring before, Topology topology, Connections connections, StatefulSets desired) {
        KeyringSync sync = new KeyringSync(topology, connections, memory.deliveries, chores);
        Keyring after = sync.advance(
                sync.withUsers(before, credentials, now), credentials.rotation(), desired.runsFirstRelease(), now);
        credentials.store(after);
        sync.spread(after);
        KeyringSync.news(before, after).forEach(status::announce);
        // The users wait for the pass after an adoption, so that one is not the last.
        return before.key().stage() == ClusterKey.Stage.STEADY && after.key().stage() == ClusterKey.Stage.STEADY;
    }

    /** Returns whether a pod template changed, which the observation knows nothing of. */
    private boolean updateObjects(NodeFiles files, StatefulSets desired) {
        objects.apply(ConfigMap.class, files.toConfigMap(names, roster.externalAddresses()));
        new Fixtures(objects, names, spec, chores).apply(workloads);
        chores.attempt("Applying the retention policy", volumes::applyRetention);
        chores.attempt("Growing volumes", () -> volumes.grow(memory.refusedGrowth, chores, status::announce, now));
        return workloads.updateTemplates(desired, chores);
    }

    private void labelPods(Topology topology) {
        chores.attempt(
                "Labelling pods",
                () -> workloads.labelPods(topology, credentials.version() + "," + memory.certificates.version()));
    }

    /** What the planner knows nothing of, but must be over before the cluster is ready. */
    private Optional<Step> unfinishedWork(Topology topology, boolean keysAreSteady, boolean filling) {
        if (filling) {
            return Optional.of(Filling.step(status.current().bootstrap(), names));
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

    private Duration take(Step step, Topology topology, StatefulSets desired, Commander commander) {
        RedisClusterStatus before = status.current();
        RedisClusterStatus intent = statusAfter(step, topology);
        if (!Objects.equals(intent.migration(), before.migration())) {
            status.write(intent);
        }
        boolean taken = chores.attempt(step.message(), () -> {
            switch (step) {
                case Step.OnKubernetes onKubernetes -> perform(onKubernetes, desired);
                case Step.OnNodes onNodes -> commander.perform(onNodes);
                case Step.Idle _ -> {}
            }
        });
        if (!(step instanceof Step.Idle)) {
            memory.tally.countStep(step.reason(), taken);
        }
        if (taken) {
            Announcement.of(step, before).ifPresent(status::announce);
        }
        Duration pause = report(step, topology);
        // Consent is for one loss, not for the next.
        if (topology.goal().acceptsDataLoss() && topology.isWhole()) {
            objects.patchMetadata(
                    cluster, Map.of("annotations", Collections.singletonMap(RedisCluster.ACCEPT_DATA_LOSS, null)));
        }
        return taken && !(step instanceof Step.Idle) ? AT_ONCE : pause;
    }

    private void perform(Step.OnKubernetes step, StatefulSets desired) {
        switch (step) {
            case Step.Resize resize -> resize.sizes().forEach((shard, size) -> workloads.resize(desired, shard, size));
            case Step.RemoveShard remove -> workloads.removeShard(remove.shard());
            case Step.DeleteVolume delete -> volumes.delete(delete.seat());
            case Step.RetireVolume retire -> volumes.retire(retire.seat());
            case Step.Restart restart -> workloads.deletePod(restart.pod().seat());
            case Step.Rebuild rebuild -> {
                volumes.delete(rebuild.pod().seat());
                workloads.deletePod(rebuild.pod().seat());
            }
        }
    }

    /** Writes the status, and returns how long to wait if nothing was done. */
    private Duration report(Step step, Topology topology) {
        status.write(statusAfter(step, topology));
        boolean expectsNews = !(step instanceof Step.Done || step instanceof Step.Paused);
        return memory.timeAt(step, now).compareTo(PATIENCE) < 0 && expectsNews ? SOON : LATER;
    }

    private RedisClusterStatus statusAfter(Step step, Topology topology) {
        Provisions provisions = new Provisions(
                volumes.smallestSize(), tls == null ? null : tls.expiry().toString());
        return status.report().of(topology, step, chores.problems(), provisions);
    }
}
