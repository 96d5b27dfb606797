package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.config.ConfigReconciler;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.nodes.ClusterAdminClient;
import dev.redshank.operator.nodes.ClusterObserver;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.nodes.NodeConnections;
import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.status.Failovers;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.status.ResourceStatus;
import dev.redshank.operator.status.StatusReport;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.ServerState;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Runs the operator's parts in the order of {@link Reconciliation}, without its Kubernetes objects and key rotation.
 * The status and the node files stand for what Kubernetes stores, and so outlast a restart.
 */
public final class SimulatedOperator {
    /** What the operator asks of Kubernetes. */
    public interface Kubernetes {
        Inventory inventory();

        void store(NodeFiles files);

        void execute(Step.OnKubernetes step);
    }

    /** Hears of each step that was planned. */
    public interface Listener {
        void beforeStep(Step step);

        void afterStep(Step step, boolean executed, List<ReconcileProblem> problems);
    }

    private final Kubernetes kubernetes;
    private final Supplier<NodeConnections> connector;
    private final OperatorClock clock;
    private final Listener listener;
    private ClusterCache cache = new ClusterCache();
    private RedisClusterStatus status = RedisClusterStatus.EMPTY;
    private NodeFiles files;

    public SimulatedOperator(
            Kubernetes kubernetes, Supplier<NodeConnections> connector, OperatorClock clock, Listener listener) {
        this.kubernetes = kubernetes;
        this.connector = connector;
        this.clock = clock;
        this.listener = listener;
    }

    /** Loses what the process had in memory. */
    public void restart() {
        cache = new ClusterCache();
    }

    /** Returns how long to wait before the next reconciliation. */
    public Duration reconcile(RedisClusterSpec spec) {
        Instant now = clock.instant();
        if (files == null) {
            files = new NodeFiles(NodeConfig.first(spec), "");
        }
        Set<String> stablePrimaries = Failovers.primariesSince(
                status, now.minusSeconds(spec.placement().rebalanceDelaySeconds()));
        DesiredState desired = DesiredState.of(spec, /* acceptsDataLoss= */ false, status, stablePrimaries);
        try (NodeConnections connections = connector.get()) {
            ObservedTopology topology =
                    new ObservedTopology(desired, ClusterObserver.observe(connections, kubernetes.inventory()));
            cache.applied.retainOnly(topology.nodes());
            ProblemCollector problems = new ProblemCollector();
            ClusterAdminClient admin = new ClusterAdminClient(connections, clock);
            renewLeases(topology, admin, problems);
            configure(topology, new ConfigReconciler(new ConfigClient(connections), cache.applied, problems, _ -> {}));
            return takeStep(topology, admin, problems, now);
        } catch (NodeException _) {
            return RequeuePolicy.RESYNC;
        }
    }

    private void renewLeases(ObservedTopology topology, ClusterAdminClient admin, ProblemCollector problems) {
        long nowMs = clock.monotonic().toMillis();
        for (ServerState holder : cache.grantor.leaseHolders(topology, nowMs)) {
            problems.attempt(
                    "Renewing a lease",
                    () -> admin.grantLease(holder, holder.info().lease().orElseThrow()));
        }
    }

    private void configure(ObservedTopology topology, ConfigReconciler config) {
        files = new NodeFiles(
                config.next(topology, /* podsCrash= */ false, files.config()),
                "",
                config.nextZones(topology, files.zones()));
        kubernetes.store(files);
        config.apply(topology.nodes(), files.config());
        config.applyZones(topology.nodes(), files.syncZones());
    }

    private Duration takeStep(
            ObservedTopology topology, ClusterAdminClient admin, ProblemCollector problems, Instant now) {
        Step planned = Planner.next(topology);
        Step step = planned instanceof Step.Done && !topology.quorums().matchSpec()
                ? new Step.Wait("WaitingForQuorum", "Applying spec.durability")
                : planned;
        RedisClusterStatus next = new StatusReport(status, 1, "", now)
                .of(topology, step, problems.problems(), new ResourceStatus(null, null));
        // An operator that dies within a step has written its status only if that step begins or ends a migration.
        if (!Objects.equals(next.migration(), status.migration())) {
            status = next;
        }
        listener.beforeStep(step);
        boolean executed = switch (step) {
            case Step.OnNodes onNodes -> problems.attempt(step.reason(), () -> admin.execute(onNodes));
            case Step.OnKubernetes onKubernetes ->
                problems.attempt(step.reason(), () -> kubernetes.execute(onKubernetes));
            case Step.Idle _ -> false;
        };
        status = next;
        listener.afterStep(step, executed, problems.problems());
        return cache.requeue.delayAfter(step, executed, now);
    }
}
