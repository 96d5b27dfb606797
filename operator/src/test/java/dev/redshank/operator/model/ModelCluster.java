package dev.redshank.operator.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.NodeInfo;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.SyncRefusal;
import dev.redshank.operator.topology.WorkerNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/** Kubernetes and the nodes in it, in memory: StatefulSets, pods that change address, volumes, and faults. */
public final class ModelCluster {
    public static final int MOVE_STAGES = ModelCommands.MOVE_STAGES;
    private static final NodeInfo.Software SOFTWARE = new NodeInfo.Software("model", OptionalInt.of(0));

    private final boolean persistent;
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<PodIndex, ModelNode> volumes = new TreeMap<>();
    private final SortedMap<PodIndex, Integer> podRevisions = new TreeMap<>();
    private final Set<PodIndex> stuck = new HashSet<>();
    private final Set<PodIndex> cutOff = new HashSet<>();
    private final Set<PodIndex> unreachable = new HashSet<>();
    private final Set<PodIndex> retired = new HashSet<>();
    private final ModelHosts hosts = new ModelHosts();
    private final ModelNetwork network = new ModelNetwork(volumes.values());
    private final ModelQuorums quorums = new ModelQuorums(volumes.values());
    private int revision;
    private int brokenRevision = -1;
    private int revisionWithoutZones = -1;
    private int serial;
    private long maxKeys;
    private boolean atomicMoves;

    public ModelCluster(boolean persistent) {
        this.persistent = persistent;
    }

    public boolean isPersistent() {
        return persistent;
    }

    public ModelHosts hosts() {
        return hosts;
    }

    public void setSyncReplicas(int count) {
        quorums.syncReplicas = count;
    }

    public void setSyncZones(int count) {
        quorums.zones = count;
    }

    /** The pods that are not outdated run a release whose quorums know no zones. */
    public void runReleaseWithoutZones() {
        revisionWithoutZones = revision;
    }

    public void allowAtomicMoves(boolean allowed) {
        atomicMoves = allowed;
    }

    /** Pods are created and started, and nodes talk, each if {@code chance} says yes. */
    public void tick(BooleanSupplier chance) {
        for (PodIndex index : podIndexes()) {
            podRevisions.putIfAbsent(index, revision);
            ModelNode node = volumes.computeIfAbsent(index, _ -> new ModelNode("node" + ++serial));
            assertThat(retired).as("retired volumes").doesNotContain(index);
            node.zone = hosts.of(index).zone();
            boolean canStart = !stuck.contains(index)
                    && !node.damaged
                    && hosts.of(index).state() != WorkerNode.State.LOST
                    && podRevisions.get(index) != brokenRevision;
            if (!node.running && canStart && chance.getAsBoolean()) {
                node.running = true;
                node.ip = node.ip.isEmpty() ? "ip" + ++serial : node.ip;
            }
        }
        network.tick(chance);
        quorums.tick();
    }

    public List<PodIndex> podIndexes() {
        List<PodIndex> podIndexes = new ArrayList<>();
        sizes.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                podIndexes.add(new PodIndex(shard, ordinal));
            }
        });
        return podIndexes;
    }

    public Observation observe() {
        List<PodState> pods = new ArrayList<>();
        List<ServerState> nodes = new ArrayList<>();
        for (PodIndex index : podIndexes()) {
            ModelNode node = volumes.get(index);
            boolean running = node != null && node.running;
            String name = "pod-" + index.shard() + "-" + index.ordinal();
            PodState.Phase state = running ? PodState.Phase.RUNNING : PodState.Phase.STOPPED;
            boolean outdated = podRevisions.getOrDefault(index, revision) != revision;
            PodState.Fault fault = node != null && node.damaged
                    ? PodState.Fault.DAMAGED
                    : unreachable.contains(index) ? PodState.Fault.UNREACHABLE : PodState.Fault.NONE;
            PodState pod = new PodState(
                    index, name, name, running ? node.ip : "", hosts.of(index), state, outdated, fault, "");
            pods.add(pod);
            if (running && !cutOff.contains(index)) {
                nodes.add(new ServerState(
                        pod,
                        view(node),
                        new NodeInfo(
                                node.id,
                                SOFTWARE,
                                true,
                                node.link,
                                node.downTicks,
                                node.refusal,
                                node.keys(),
                                node.keys(),
                                node.keys(),
                                maxKeys,
                                quorums.of(node),
                                Optional.of(new NodeInfo.Lease(0, 0)),
                                Optional.of(node.zone).filter(_ -> podRevisions.get(index) != revisionWithoutZones))));
            }
        }
        return new Observation(
                new Inventory(new TreeMap<>(sizes), pods, Set.copyOf(volumes.keySet()), Set.copyOf(retired)),
                nodes,
                Map.of());
    }

    private NodeView view(ModelNode node) {
        Map<String, PeerView> peers = new TreeMap<>();
        node.peers.forEach((id, peer) -> {
            boolean failing = network.find(id).filter(node::canReach).isEmpty();
            peers.put(id, new PeerView(id, peer.ip(), peer.primaryId(), peer.epoch(), peer.slots(), failing));
        });
        return new NodeView(
                node.self(), "", peers, Set.of(), new HashMap<>(node.importing), new HashMap<>(node.migrating));
    }

    public void perform(Step step, int moveStages) {
        switch (step) {
            case Step.OnNodes onNodes -> new ModelCommands(network, atomicMoves).perform(onNodes, moveStages);
            case Step.Resize resize -> sizes.putAll(resize.sizes());
            case Step.RemoveShard remove -> sizes.remove(remove.shard());
            case Step.DeleteVolume delete -> {
                volumes.remove(delete.index());
                retired.remove(delete.index());
            }
            case Step.RetireVolume retire -> {
                volumes.remove(retire.index());
                retired.add(retire.index());
            }
            case Step.Rebuild rebuild -> {
                stopPod(rebuild.pod().index());
                volumes.remove(rebuild.pod().index());
            }
            case Step.Restart restart -> stopPod(restart.pod().index());
            case Step.Idle _ -> {}
        }
        List<PodIndex> podIndexes = podIndexes();
        podRevisions.keySet().stream()
                .filter(index -> !podIndexes.contains(index))
                .toList()
                .forEach(this::stopPod);
    }

    private void stopPod(PodIndex index) {
        ModelNode node = volumes.get(index);
        assertThat(node != null && node.running && !node.slots.isEmpty())
                .as("whether the operator stopped %s while it served slots", index)
                .isFalse();
        assertThat(node != null && quorums.dependsOn(node))
                .as("whether the operator stopped %s while its shard's writes needed it", index)
                .isFalse();
        deletePod(index);
    }

    /** The process dies; the pod, its address and its files stay. */
    public void crash(PodIndex index) {
        ModelNode node = volumes.get(index);
        if (node != null) {
            node.running = false;
            node.link = NodeInfo.Link.NEVER_UP;
            network.replicate();
        }
    }

    public void deletePod(PodIndex index) {
        crash(index);
        podRevisions.remove(index);
        if (!persistent) {
            volumes.remove(index);
        } else if (volumes.containsKey(index)) {
            volumes.get(index).ip = "";
        }
    }

    public void loseVolume(PodIndex index) {
        deletePod(index);
        volumes.remove(index);
    }

    /** Its files are spoiled, so it has no keys and never starts again. */
    public void damage(PodIndex index) {
        crash(index);
        volumes.get(index).damaged = true;
        volumes.get(index).dropKeys(SlotSet.ALL);
    }

    /** The pod's replica loses its link, and neither syncs nor stands for election until its refusal is NONE again. */
    public void refuseSync(PodIndex index, SyncRefusal refusal) {
        volumes.get(index).link = NodeInfo.Link.DOWN;
        volumes.get(index).refusal = refusal;
    }

    /** Until {@link #repair}. */
    public void loseHost(int host) {
        hosts.set(host, WorkerNode.State.LOST);
        podIndexes().stream().filter(index -> hosts.indexOf(index) == host).forEach(this::crash);
    }

    public void evict(PodIndex index) {
        deletePod(index);
        hosts.reschedule(index);
    }

    public void deleteAllButVolumes() {
        podIndexes().forEach(this::deletePod);
        sizes.clear();
    }

    /** Clients cannot reach the pod until {@link #repair}. */
    public void hide(PodIndex index) {
        unreachable.add(index);
    }

    /** Whether another node has all of this one's keys, and is able to serve them. */
    public boolean isRedundant(PodIndex index) {
        ModelNode node = volumes.get(index);
        return node != null
                && (node.link == NodeInfo.Link.UP
                        || (!node.slots.isEmpty()
                                && volumes.values().stream()
                                        .anyMatch(other ->
                                                node.id.equals(other.primaryId) && other.link == NodeInfo.Link.UP)));
    }

    /** The pod's process does not start until {@link #repair}. */
    public void jam(PodIndex index) {
        stuck.add(index);
    }

    /** The operator alone cannot reach the pod until {@link #repair}. */
    public void cutOff(PodIndex index) {
        cutOff.add(index);
    }

    public void repair() {
        stuck.clear();
        cutOff.clear();
        unreachable.clear();
        hosts.restoreAll();
    }

    public void changeTemplate(boolean works) {
        revision++;
        if (!works) {
            brokenRevision = revision;
        }
    }

    /** One key counts as one byte. */
    public void limitMemory(long keys) {
        maxKeys = keys;
    }

    public void fill() {
        for (ModelNode node : volumes.values()) {
            node.firstKeys = node.slots;
            node.secondKeys = node.slots;
        }
        network.replicate();
    }

    /** The slots of which some key is on no volume. */
    public SlotSet slotsWithLostKeys() {
        SlotSet first = volumes.values().stream().map(node -> node.firstKeys).reduce(SlotSet.ALL, SlotSet::minus);
        return first.plus(volumes.values().stream().map(node -> node.secondKeys).reduce(SlotSet.ALL, SlotSet::minus));
    }

    /** The slots of which some key is not with the slot's owner. */
    public SlotSet slotsWithMisplacedKeys() {
        return volumes.values().stream()
                .map(node -> node.slots.intersection(node.firstKeys).intersection(node.secondKeys))
                .reduce(SlotSet.ALL, SlotSet::minus);
    }
}
