package dev.redshank.simulation;

import dev.redshank.common.lease.LeaseTimings;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.WorkerNode;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.Map;

/** A pod and its kubelet. Its node is its volume, which outlasts it. */
final class Pod {
    private static final int GRACE_PERIOD_MS = 30_000;
    private static final int ZONES = 3;

    final PodIndex index;

    /** While a fault holds the pod down, the kubelet does not start its container. */
    boolean isHeldDown;

    /** Kubernetes goes on reporting a pod as running while its worker node is silent. */
    boolean isOnLostWorker;

    private final Rig rig;
    private final RigNode node;
    private final int revision;
    private long killAtMs = Long.MAX_VALUE;

    Pod(Rig rig, PodIndex index, RigNode volume, String ip, int revision) {
        this.rig = rig;
        this.index = index;
        this.node = volume.moveTo(ip, NodeConfig.PORT);
        this.revision = revision;
    }

    RigNode node() {
        return node;
    }

    String name() {
        return "demo-" + index.shard() + "-" + index.ordinal();
    }

    String zone() {
        return "z" + (index.shard() + index.ordinal()) % ZONES;
    }

    boolean isTerminating() {
        return killAtMs != Long.MAX_VALUE;
    }

    /** Starts the node from the ConfigMap's files. Clients need no password, and the bus has no secret. */
    void start(Map<String, String> configMap, String authFile) {
        node.write(
                RigNode.CONFIG_FILE,
                configMap.get("node.conf") + authFile + configMap.getOrDefault("zone-" + zone() + ".conf", ""));
        node.start(
                "--cluster-lease " + LeaseTimings.GRANTED_MS,
                "--cluster-announce-ip " + node.ip(),
                "--cluster-announce-hostname " + name(),
                "--protected-mode no",
                "--user default on nopass " + Keyring.DEFAULT_RULES);
    }

    /** Asks the node to stop, as SIGTERM does. */
    void delete() {
        if (!isTerminating()) {
            killAtMs = rig.unixMs() + GRACE_PERIOD_MS;
            if (node.isRunning()) {
                RigClient client = node.connect();
                client.onEvent(client::close).send("SHUTDOWN");
            }
        }
    }

    void killIfOverdue() {
        if (rig.unixMs() >= killAtMs && !node.isBusy()) {
            node.crash();
        }
    }

    boolean isGone() {
        return isTerminating() && !node.isRunning() && !isOnLostWorker;
    }

    PodState describe(int currentRevision) {
        PodState.Phase phase = node.isRunning() || isOnLostWorker ? PodState.Phase.RUNNING : PodState.Phase.STOPPED;
        return new PodState(
                index,
                name(),
                name(),
                node.ip(),
                new WorkerNode(
                        "worker-" + name(), zone(), isOnLostWorker ? WorkerNode.State.LOST : WorkerNode.State.READY),
                isTerminating() ? PodState.Phase.TERMINATING : phase,
                revision != currentRevision,
                PodState.Fault.NONE,
                "");
    }

    @Override
    public String toString() {
        return name() + " at " + node.ip();
    }
}
