package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.nodes.Commander;
import dev.redshank.operator.nodes.Connections;
import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.nodes.Settings;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.Services;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.status.Announcement;
import dev.redshank.operator.status.Problem;
import dev.redshank.operator.status.StatusReport;
import dev.redshank.operator.topology.Goal;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Topology;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;

/** One look at one cluster: observe, plan one step, take it, and report. */
final class Pass {
    static final Duration AT_ONCE = Duration.ofMillis(100);
    private static final Duration SOON = Duration.ofSeconds(1);

    /** Nodes can fail over without Kubernetes noticing, so even a healthy cluster is looked at this often. */
    private static final Duration LATER = Duration.ofSeconds(5);

    private final RedisCluster cluster;
    private final RedisClusterSpec spec;
    private final String defaultImage;
    private final ConfigSync configSync;
    private final Tally tally;
    private final Names names;
    private final OwnedObjects objects;
    private final StatusWriter status;
    private final List<Problem> problems = new ArrayList<>();

    Pass(RedisCluster cluster, Context<RedisCluster> context, String defaultImage, ConfigSync configSync, Tally tally) {
        this.tally = tally;
        this.cluster = cluster;
        this.spec = cluster.getSpec();
        this.defaultImage = defaultImage;
        this.configSync = configSync;
        names = new Names(cluster);
        objects = new OwnedObjects(context, names);
        status = new StatusWriter(context, cluster);
    }

    /** Whether an object changed under us, which only means that the next pass should start from its new state. */
    static boolean isRace(RuntimeException e) {
        return e instanceof KubernetesClientException api && api.getCode() == HttpURLConnection.HTTP_CONFLICT;
    }

    /** Returns how long to wait before the next pass. */
    Duration run() {
        try {
            return reconcile();
        } catch (Refusal | KubernetesClientException | NodeException e) {
            status.write(report().unobserved(problem("Reconciling", e)));
            return LATER;
        }
    }

    private Duration reconcile() {
        String password = new Credentials(objects, names).ensurePassword(problems::add);
        NodeConfig config = objects.find(ConfigMap.class, names.configMap())
                .map(NodeConfig::from)
                .orElseGet(() -> new NodeConfig(NodeConfig.wanted(spec), 0));
        objects.apply(ConfigMap.class, config.toConfigMap(names));
        Workloads workloads =
                new Workloads(objects, names, new StatefulSets(names, spec, defaultImage, config.revision()));
        attempt("Applying the client Service", () -> objects.apply(Service.class, Services.client(names)));
        attempt("Applying the headless Service", () -> objects.apply(Service.class, Services.headless(names)));
        attempt("Adopting volumes", workloads::adoptVolumes);
        boolean templatesAreCurrent = attempt("Updating the StatefulSets", workloads::updateTemplates);

        try (Connections connections = new Connections(NodeConfig.PORT, password)) {
            Topology topology = new Topology(goal(), workloads.observe(connections));
            attempt("Labelling pods", () -> workloads.labelPods(topology));
            Settings settings = new Settings(connections);
            NodeConfig vetted = vet(config, settings, topology.nodes(), workloads);
            if (!vetted.equals(config)) {
                objects.apply(ConfigMap.class, vetted.toConfigMap(names));
                return AT_ONCE;
            }
            attempt("Configuring nodes", () -> configSync.spread(settings, topology.nodes(), config, problems::add));

            Step step = Planner.next(topology);
            if (step instanceof Step.Restart && !templatesAreCurrent) {
                step = new Step.Wait("WaitingForTemplate", "A replaced pod would only come back outdated");
            }
            return take(step, topology, workloads, new Commander(connections));
        }
    }

    private Goal goal() {
        boolean acceptsDataLoss =
                "true".equals(cluster.getMetadata().getAnnotations().get(RedisCluster.ACCEPT_DATA_LOSS));
        return Goal.of(
                spec.shards(), spec.replicasPerShard(), !spec.storage().ephemeral(), acceptsDataLoss, status.current());
    }

    private NodeConfig vet(NodeConfig accepted, Settings settings, List<Node> nodes, Workloads workloads) {
        SortedMap<String, String> wanted = NodeConfig.wanted(spec);
        if (!nodes.isEmpty()) {
            return ConfigSync.vet(settings, nodes, accepted, wanted, problems::add);
        }
        // With no node to ask, the change may well be the correction that lets them start.
        boolean corrected = workloads.anyPodHasCrashed() && !wanted.equals(accepted.settings());
        return corrected ? new NodeConfig(wanted, accepted.revision() + 1) : accepted;
    }

    private Duration take(Step step, Topology topology, Workloads workloads, Commander commander) {
        RedisClusterStatus before = status.current();
        RedisClusterStatus intent = report().of(topology, step, problems);
        if (!Objects.equals(intent.migration(), before.migration())) {
            status.write(intent);
        }
        boolean taken = attempt(step.message(), () -> {
            switch (step) {
                case Step.OnKubernetes onKubernetes -> workloads.perform(onKubernetes);
                case Step.OnNodes onNodes -> commander.perform(onNodes);
                case Step.Idle _ -> {}
            }
        });
        if (!(step instanceof Step.Idle)) {
            tally.countStep(step.reason(), taken);
        }
        if (taken) {
            Announcement.of(step, before).ifPresent(status::announce);
        }
        status.write(report().of(topology, step, problems));
        // Consent is for one loss, not for the next.
        if (topology.goal().acceptsDataLoss() && topology.isWhole()) {
            objects.patchMetadata(
                    cluster, "annotations", Collections.singletonMap(RedisCluster.ACCEPT_DATA_LOSS, null));
        }
        if (step instanceof Step.Done || step instanceof Step.Blocked) {
            return LATER;
        }
        return step instanceof Step.Wait || !taken ? SOON : AT_ONCE;
    }

    private StatusReport report() {
        return new StatusReport(
                status.current(), cluster.getMetadata().getGeneration(), names.selector(), Instant.now());
    }

    /** A chore that fails is reported, and does not keep the cluster from healing. */
    private boolean attempt(String what, Runnable chore) {
        try {
            chore.run();
            return true;
        } catch (Refusal | KubernetesClientException | NodeException e) {
            problems.add(problem(what, e));
            return false;
        }
    }

    private static Problem problem(String what, RuntimeException e) {
        if (isRace(e)) {
            throw e;
        }
        String cause = e instanceof KubernetesClientException api && api.getStatus() != null
                ? api.getStatus().getMessage()
                : e.getMessage();
        return e instanceof Refusal refusal ? refusal.problem() : new Problem("StepFailed", what + " failed: " + cause);
    }
}
