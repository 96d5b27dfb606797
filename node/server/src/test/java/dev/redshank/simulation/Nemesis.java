package dev.redshank.simulation;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.RigNode.DiskState;
import dev.redshank.simulation.Shape.Persistence;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Injects random faults into a cluster, within what durable mode promises to survive. */
final class Nemesis {
    enum Fault {
        CRASH,
        RESTART_EMPTY,
        RESTART_FROM_OLD_FILES,
        POWER_CUT,
        SHUTDOWN,
        FREEZE,
        ISOLATE,
        SPLIT,
        BLOCK_ONE_WAY,
        BLOCK_BUS,
        RESET_LINKS,
        STALL_DISK,
        FILL_DISK,
        SAVE,
        FAILOVER,
        SAFE_TAKEOVER,
        MOVE_SLOT
    }

    private static final int MAX_FAULT_MS = 4 * Shape.NODE_TIMEOUT_MS;

    private record Repair(long dueMs, Runnable task) {}

    private final Rig rig;
    private final Shape shape;
    private final List<RigNode> nodes;
    private final List<String> ids;
    private final List<Long> slots;
    private final RandomGenerator random;
    private final List<Fault> mix;
    private final List<String> injected = new ArrayList<>();
    private final Queue<Repair> repairs = new PriorityQueue<>(Comparator.comparingLong(Repair::dueMs));
    private final Map<RigNode, List<DataFiles>> oldFiles = new HashMap<>();

    /** The nodes with a fault of their own that has not ended, which get no second one. */
    private final Set<RigNode> faulty = new HashSet<>();

    /** The nodes that may have lost writes in a restart, and have not caught up since. */
    private final Set<RigNode> recovering = new HashSet<>();

    private RigNode lastTarget;
    private int networkFaults;

    Nemesis(Rig rig, Shape shape, RigCluster cluster, List<Long> slots, RandomGenerator random) {
        this.rig = rig;
        this.shape = shape;
        this.nodes = cluster.nodes();
        this.ids = nodes.stream().map(RigCluster::id).toList();
        this.lastTarget = nodes.getFirst();
        this.slots = slots;
        this.random = random;
        // A run that leaves some kinds of fault out has more of the rest, and reaches states that the full mix seldom
        // does.
        this.mix = Stream.of(Fault.values())
                .filter(fault -> fault == Fault.CRASH || random.nextBoolean())
                .toList();
    }

    List<String> injected() {
        return List.copyOf(injected);
    }

    boolean hasEndedAllFaults() {
        return repairs.isEmpty();
    }

    void endFaultsThatAreDue() {
        while (!repairs.isEmpty() && repairs.element().dueMs() <= rig.unixMs()) {
            repairs.remove().task().run();
        }
    }

    void injectFault() {
        List<RigNode> healthy =
                nodes.stream().filter(node -> !faulty.contains(node)).toList();
        if (healthy.isEmpty()) {
            return;
        }
        healthy.stream().filter(recovering::contains).filter(this::hasCaughtUp).forEach(recovering::remove);
        RigNode node = pickTarget(healthy);
        lastTarget = node;
        oldFiles.computeIfAbsent(node, _ -> new ArrayList<>()).add(DataFiles.of(node));
        Fault fault = pick(mix);
        if (isSurvivable(fault, node)) {
            injected.add(rig.unixMs() - Rig.START_UNIX_MS + " ms " + fault + " " + node.port());
            inject(fault, node);
        }
    }

    private boolean isSurvivable(Fault fault, RigNode node) {
        return switch (fault) {
            case CRASH, SHUTDOWN, FILL_DISK -> restartsKeepWrites() || mayLoseWrites(node);
            case RESTART_EMPTY, RESTART_FROM_OLD_FILES -> mayLoseWrites(node);
            case POWER_CUT -> restartsKeepWrites();
            default -> true;
        };
    }

    private void inject(Fault fault, RigNode node) {
        switch (fault) {
            case CRASH -> crash(node);
            case RESTART_EMPTY -> crashAndRestore(node, DataFiles.NONE);
            case RESTART_FROM_OLD_FILES -> crashAndRestore(node, pick(oldFiles.get(node)));
            case POWER_CUT ->
                shardOf(node).filter(member -> !faulty.contains(member)).forEach(this::crash);
            case SHUTDOWN -> shutDown(node);
            case FREEZE -> {
                node.freeze(true);
                repairLater(node, () -> node.freeze(false));
            }
            case ISOLATE -> partition(List.of(node));
            case SPLIT ->
                partition(nodes.stream().filter(_ -> random.nextBoolean()).toList());
            case BLOCK_ONE_WAY -> blockOneWay(node);
            case BLOCK_BUS -> {
                rig.block(node, dev.redshank.rig.NetworkFaults.Traffic.BUS);
                healLater();
            }
            case RESET_LINKS -> nodes.forEach(other -> rig.faults().resetLinks(node, other));
            case STALL_DISK -> {
                node.setDisk(DiskState.STALLED);
                repairLater(node, () -> node.setDisk(DiskState.WORKING));
            }
            case FILL_DISK -> fillDisk(node);
            case SAVE -> send(node, random.nextBoolean() ? "BGSAVE" : "BGREWRITEAOF");
            case FAILOVER -> send(pick(shardOf(node).toList()), "CLUSTER FAILOVER");
            case SAFE_TAKEOVER -> send(pick(shardOf(node).toList()), "CLUSTER FAILOVER TAKEOVER SAFE");
            case MOVE_SLOT -> moveSlot();
        }
    }

    private void crash(RigNode node) {
        if (random.nextBoolean()) {
            node.crash();
        } else {
            node.cutPower();
        }
        restartLater(node);
    }

    private void crashAndRestore(RigNode node, DataFiles files) {
        crash(node);
        files.restoreTo(node);
        recovering.add(node);
    }

    private void shutDown(RigNode node) {
        send(node, "SHUTDOWN");
        restartLater(node);
    }

    private void restartLater(RigNode node) {
        expectRestart(node);
        repairLater(node, node::restart);
    }

    private void expectRestart(RigNode node) {
        if (!restartsKeepWrites()) {
            recovering.add(node);
        }
    }

    private void partition(List<RigNode> side) {
        RigNode[] others = nodes.stream().filter(node -> !side.contains(node)).toArray(RigNode[]::new);
        side.forEach(node -> rig.partition(node, others));
        healLater();
    }

    private void blockOneWay(RigNode node) {
        for (RigNode other : nodes) {
            switch (random.nextInt(3)) {
                case 0 -> rig.block(node, other);
                case 1 -> rig.block(other, node);
                default -> {}
            }
        }
        healLater();
    }

    /** A node that cannot write nodes.conf stops. */
    private void fillDisk(RigNode node) {
        node.setDisk(DiskState.FULL);
        expectRestart(node);
        repairLater(node, () -> {
            if (node.isRunning()) {
                node.setDisk(DiskState.WORKING);
            } else {
                node.start();
            }
        });
    }

    /** Every node is told to move the slot, and only its owner obeys. */
    private void moveSlot() {
        long slot = pick(slots);
        String command = "CLUSTER MIGRATESLOTS SLOTSRANGE " + slot + " " + slot + " NODE " + pick(ids);
        nodes.forEach(node -> send(node, command));
    }

    private static void send(RigNode node, String command) {
        if (node.isRunning()) {
            node.connect().send(command).send("QUIT");
        }
    }

    /** Faults of the network pile up, and all end with the latest. */
    private void healLater() {
        int fault = ++networkFaults;
        later(() -> {
            if (fault == networkFaults) {
                rig.heal();
            }
        });
    }

    private void repairLater(RigNode node, Runnable repair) {
        faulty.add(node);
        later(() -> {
            repair.run();
            faulty.remove(node);
        });
    }

    /** Half of the faults end before the other nodes can notice them. */
    private void later(Runnable task) {
        int maxMs = random.nextBoolean() ? MAX_FAULT_MS : Shape.NODE_TIMEOUT_MS / 4;
        repairs.add(new Repair(rig.unixMs() + random.nextInt(maxMs), task));
    }

    private boolean restartsKeepWrites() {
        return shape.persistence() == Persistence.AOF_ALWAYS;
    }

    private boolean mayLoseWrites(RigNode node) {
        return recovering.contains(node)
                || shardOf(node).filter(recovering::contains).count() < shape.syncReplicas();
    }

    private boolean hasCaughtUp(RigNode node) {
        return "1".equals(node.client().field("INFO replication", "sync_replicas_vouches"));
    }

    /** Faults do most harm when they meet in one shard, and when they hit its primary. */
    private RigNode pickTarget(List<RigNode> healthy) {
        List<RigNode> sameShard = shardOf(lastTarget).filter(healthy::contains).toList();
        List<RigNode> choices = sameShard.isEmpty() || random.nextInt(4) == 0 ? healthy : sameShard;
        RigNode node = pick(choices);
        return "master".equals(node.client().field("INFO replication", "role")) ? node : pick(choices);
    }

    private Stream<RigNode> shardOf(RigNode node) {
        int shard = nodes.indexOf(node) % shape.shards();
        return nodes.stream().filter(other -> nodes.indexOf(other) % shape.shards() == shard);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
