package dev.redshank.operator.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.Host;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Peer;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.SyncRefusal;
import dev.redshank.operator.topology.View;
import dev.redshank.operator.topology.Vitals;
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
    private static final Vitals.Software SOFTWARE = new Vitals.Software("model", OptionalInt.of(0));

    private final boolean persistent;
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<Seat, ModelNode> volumes = new TreeMap<>();
    private final SortedMap<Seat, Integer> podRevisions = new TreeMap<>();
    private final Set<Seat> stuck = new HashSet<>();
    private final Set<Seat> cutOff = new HashSet<>();
    private final Set<Seat> hidden = new HashSet<>();
    private final Set<Seat> retired = new HashSet<>();
    private final ModelHosts hosts = new ModelHosts();
    private final ModelNetwork network = new ModelNetwork(volumes.values());
    private final ModelQuorums quorums = new ModelQuorums(volumes.values());
    private int revision;
    private int brokenRevision = -1;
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

    public void allowAtomicMoves(boolean allowed) {
        atomicMoves = allowed;
    }

    /** Pods are created and started, and nodes talk, each if {@code chance} says yes. */
    public void tick(BooleanSupplier chance) {
        for (Seat seat : seats()) {
            podRevisions.putIfAbsent(seat, revision);
            ModelNode node = volumes.computeIfAbsent(seat, _ -> new ModelNode("node" + ++serial));
            assertThat(retired).as("retired volumes").doesNotContain(seat);
            boolean canStart = !stuck.contains(seat)
                    && !node.damaged
                    && hosts.of(seat).state() != Host.State.LOST
                    && podRevisions.get(seat) != brokenRevision;
            if (!node.running && canStart && chance.getAsBoolean()) {
                node.running = true;
                node.ip = node.ip.isEmpty() ? "ip" + ++serial : node.ip;
            }
        }
        network.tick(chance);
        quorums.tick();
    }

    public List<Seat> seats() {
        List<Seat> seats = new ArrayList<>();
        sizes.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                seats.add(new Seat(shard, ordinal));
            }
        });
        return seats;
    }

    public Observation observe() {
        List<Pod> pods = new ArrayList<>();
        List<Node> nodes = new ArrayList<>();
        for (Seat seat : seats()) {
            ModelNode node = volumes.get(seat);
            boolean running = node != null && node.running;
            String name = "pod-" + seat.shard() + "-" + seat.ordinal();
            Pod.State state = running ? Pod.State.RUNNING : Pod.State.STOPPED;
            boolean outdated = podRevisions.getOrDefault(seat, revision) != revision;
            Pod.Fault fault = node != null && node.damaged
                    ? Pod.Fault.DAMAGED
                    : hidden.contains(seat) ? Pod.Fault.HIDDEN : Pod.Fault.NONE;
            Pod pod = new Pod(seat, name, name, running ? node.ip : "", hosts.of(seat), state, outdated, fault, "");
            pods.add(pod);
            if (running && !cutOff.contains(seat)) {
                nodes.add(new Node(
                        pod,
                        view(node),
                        new Vitals(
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
                                Optional.of(new Vitals.Lease(0, 0)))));
            }
        }
        return new Observation(
                new Inventory(new TreeMap<>(sizes), pods, Set.copyOf(volumes.keySet()), Set.copyOf(retired)),
                nodes,
                Map.of());
    }

    private View view(ModelNode node) {
        Map<String, Peer> peers = new TreeMap<>();
        node.peers.forEach((id, peer) -> {
            boolean failing = network.find(id).filter(node::canReach).isEmpty();
            peers.put(id, new Peer(id, peer.ip(), peer.primaryId(), peer.epoch(), peer.slots(), failing));
        });
        return new View(node.self(), "", peers, Set.of(), new HashMap<>(node.importing), new HashMap<>(node.migrating));
    }

    public void perform(Step step, int moveStages) {
        switch (step) {
            case Step.OnNodes onNodes -> new ModelCommands(network, atomicMoves).perform(onNodes, moveStages);
            case Step.Resize resize -> sizes.putAll(resize.sizes());
            case Step.RemoveShard remove -> sizes.remove(remove.shard());
            case Step.DeleteVolume delete -> {
                volumes.remove(delete.seat());
                retired.remove(delete.seat());
            }
            case Step.RetireVolume retire -> {
                volumes.remove(retire.seat());
                retired.add(retire.seat());
            }
            case Step.Rebuild rebuild -> {
                stopPod(rebuild.pod().seat());
                volumes.remove(rebuild.pod().seat());
            }
            case Step.Restart restart -> stopPod(restart.pod().seat());
            case Step.Idle _ -> {}
        }
        List<Seat> seats = seats();
        podRevisions.keySet().stream()
                .filter(seat -> !seats.contains(seat))
                .toList()
                .forEach(this::stopPod);
    }

    private void stopPod(Seat seat) {
        ModelNode node = volumes.get(seat);
        assertThat(node != null && node.running && !node.slots.isEmpty())
                .as("whether the operator stopped %s while it served slots", seat)
                .isFalse();
        assertThat(node != null && quorums.dependsOn(node))
                .as("whether the operator stopped %s while its shard's writes needed it", seat)
                .isFalse();
        deletePod(seat);
    }

    /** The process dies; the pod, its address and its files stay. */
    public void crash(Seat seat) {
        ModelNode node = volumes.get(seat);
        if (node != null) {
            node.running = false;
            node.link = Vitals.Link.NEVER_UP;
            network.replicate();
        }
    }

    public void deletePod(Seat seat) {
        crash(seat);
        podRevisions.remove(seat);
        if (!persistent) {
            volumes.remove(seat);
        } else if (volumes.containsKey(seat)) {
            volumes.get(seat).ip = "";
        }
    }

    public void loseVolume(Seat seat) {
        deletePod(seat);
        volumes.remove(seat);
    }

    /** Its files are spoiled, so it has no keys and never starts again. */
    public void damage(Seat seat) {
        crash(seat);
        volumes.get(seat).damaged = true;
        volumes.get(seat).dropKeys(Slots.ALL);
    }

    /** The seat's replica loses its link, and neither syncs nor stands for election until its refusal is NONE again. */
    public void refuseSync(Seat seat, SyncRefusal refusal) {
        volumes.get(seat).link = Vitals.Link.DOWN;
        volumes.get(seat).refusal = refusal;
    }

    /** Until {@link #repair}. */
    public void loseHost(int host) {
        hosts.set(host, Host.State.LOST);
        seats().stream().filter(seat -> hosts.indexOf(seat) == host).forEach(this::crash);
    }

    public void evict(Seat seat) {
        deletePod(seat);
        hosts.reschedule(seat);
    }

    public void deleteAllButVolumes() {
        seats().forEach(this::deletePod);
        sizes.clear();
    }

    /** Clients cannot reach the seat until {@link #repair}. */
    public void hide(Seat seat) {
        hidden.add(seat);
    }

    /** Whether another node has all of this one's keys, and is able to serve them. */
    public boolean isRedundant(Seat seat) {
        ModelNode node = volumes.get(seat);
        return node != null
                && (node.link == Vitals.Link.UP
                        || (!node.slots.isEmpty()
                                && volumes.values().stream()
                                        .anyMatch(other ->
                                                node.id.equals(other.primaryId) && other.link == Vitals.Link.UP)));
    }

    /** The seat's process does not start until {@link #repair}. */
    public void jam(Seat seat) {
        stuck.add(seat);
    }

    /** The operator alone cannot reach the seat until {@link #repair}. */
    public void cutOff(Seat seat) {
        cutOff.add(seat);
    }

    public void repair() {
        stuck.clear();
        cutOff.clear();
        hidden.clear();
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
    public Slots slotsWithLostKeys() {
        Slots first = volumes.values().stream().map(node -> node.firstKeys).reduce(Slots.ALL, Slots::minus);
        return first.plus(volumes.values().stream().map(node -> node.secondKeys).reduce(Slots.ALL, Slots::minus));
    }

    /** The slots of which some key is not with the slot's owner. */
    public Slots slotsWithMisplacedKeys() {
        return volumes.values().stream()
                .map(node -> node.slots.within(node.firstKeys).within(node.secondKeys))
                .reduce(Slots.ALL, Slots::minus);
    }
}
