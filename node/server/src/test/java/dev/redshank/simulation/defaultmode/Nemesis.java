package dev.redshank.simulation.defaultmode;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.simulation.Choices.pick;

import dev.redshank.platform.CloseCause;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** Lays random faults and administrative changes on a cluster, and lifts them again. */
final class Nemesis {
    private static final List<String> FAILOVERS = List.of("", " FORCE", " TAKEOVER");

    private final Rig rig;
    private final CheckedCluster cluster;
    private final List<Integer> keyedSlots;
    private final RandomGenerator random;
    private final List<Runnable> networkRepairs = new ArrayList<>();
    private final List<String> history = new ArrayList<>();

    /** The slots that have keys come in pairs, and move atomically. Others move key by key. */
    Nemesis(Rig rig, CheckedCluster cluster, List<Integer> keyedSlots, RandomGenerator random) {
        this.rig = rig;
        this.cluster = cluster;
        this.keyedSlots = keyedSlots;
        this.random = random;
        if (random.nextBoolean()) {
            cluster.nodes().forEach(cluster::announceHostName);
        }
        cluster.nodes().forEach(node -> node.setDiskDelay(random.nextLong(1000, 60_000)));
        double lossRate = random.nextDouble(0.05);
        rig.faults().drop((_, _, _) -> random.nextDouble() < lossRate);
        rig.faults().setStalls(random.nextDouble(0.02), TIMEOUT_MS);
        rig.faults().setLatency(3000);
    }

    /** What has been done, and when. */
    List<String> history() {
        return history;
    }

    void injectFault() {
        RigNode node = anyNode();
        if (!node.isRunning()) {
            start(node);
            return;
        }
        if (random.nextInt(3) == 0) {
            startAtomicMoves();
        }
        switch (random.nextInt(10)) {
            case 0, 1 -> crash(node);
            case 2 -> {
                crash(node);
                rig.advance(random.nextInt(200));
                start(node);
            }
            case 3 -> {
                note(node, "is cut off");
                networkRepairs.add(cluster.cutOff(node));
            }
            case 4 -> networkRepairs.add(cutOneWay(node, anyNode()));
            case 5 -> {
                note(node, "and all others are connected again");
                networkRepairs.forEach(Runnable::run);
                networkRepairs.clear();
            }
            case 6 -> {
                note(node, "is frozen");
                node.freeze(true);
                rig.after(random.nextLong(3 * TIMEOUT_MS), () -> node.freeze(false));
            }
            case 7 -> request(node, "CLUSTER FAILOVER" + pick(random, FAILOVERS));
            default -> moveKeyByKey(node, anyNode());
        }
    }

    /** Ends all faults and, like an operator, tells each node where the others now are. */
    void endFaults() {
        rig.heal();
        for (RigNode node : cluster.nodes()) {
            node.freeze(false);
            if (!node.isRunning()) {
                start(node);
            }
        }
        cluster.nodes().forEach(node -> meet(node, cluster.node(0)));
    }

    private void crash(RigNode node) {
        note(node, "crashes");
        node.crash();
    }

    private void start(RigNode node) {
        if (random.nextInt(3) == 0) {
            cluster.startElsewhere(node);
        } else {
            node.start();
        }
        note(node, "has started at " + node.ip());
    }

    private Runnable cutOneWay(RigNode node, RigNode other) {
        if (random.nextBoolean()) {
            note(node, "is not heard by " + other.port());
            return rig.faults().block((from, to, _, _) -> from.equals(node) && to.equals(other));
        }
        CloseCause.Kind how = pick(random, List.of(CloseCause.Kind.END_OF_STREAM, CloseCause.Kind.OTHER));
        note(node, "is rejected with " + how + " by " + other.port());
        return rig.faults().reject(node, other, how);
    }

    /** The steps of redis-cli's reshard, each waiting for the reply to the one before. */
    private void moveKeyByKey(RigNode source, RigNode target) {
        if (source.equals(target)
                || myself(source).slotCount() < 2
                || !myself(target).isVoter()) {
            return;
        }
        int slot = myself(source).slots().ranges().getFirst().first();
        String setSlot = "CLUSTER SETSLOT " + slot;
        if (!keyedSlots.contains(slot)
                && request(target, setSlot + " IMPORTING " + idOf(source))
                && request(source, setSlot + " MIGRATING " + idOf(target))
                && request(target, setSlot + " NODE " + idOf(target))) {
            request(source, setSlot + " NODE " + idOf(target));
        }
    }

    /** Starts one or two, and lets them run for long enough that the next fault may find them at any stage. */
    private void startAtomicMoves() {
        for (int i = random.nextInt(2); i < 2; i++) {
            int first = pick(random, keyedSlots);
            RigNode other = anyNode();
            String command = "CLUSTER MIGRATESLOTS SLOTSRANGE " + first + " " + (first | random.nextInt(2)) + " NODE "
                    + topology(other).primaryOrSelf(myself(other)).id();
            cluster.nodes().stream()
                    .filter(node -> node.isRunning() && owns(node, first))
                    .findFirst()
                    .ifPresent(source -> request(source, command));
        }
        rig.advance(random.nextInt(400));
    }

    /** Returns whether the node has accepted the command. */
    private boolean request(RigNode node, String command) {
        if (!node.isRunning() || node.isFrozen()) {
            return false;
        }
        Object reply = node.call(command);
        note(node, "answers " + command + " with " + reply);
        return !(reply instanceof ErrorLine);
    }

    private void note(RigNode node, String event) {
        history.add(rig.unixMs() - Rig.START_UNIX_MS + " ms " + node.port() + " " + event);
    }

    private RigNode anyNode() {
        return pick(random, cluster.nodes());
    }
}
