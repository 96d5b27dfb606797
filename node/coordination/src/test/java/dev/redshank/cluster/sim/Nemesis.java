package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.migration.MoveSource;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.sim.FaultInjector;
import java.util.List;
import java.util.function.Consumer;

/** Lays random faults and administrative changes on a cluster, and lifts them again. */
final class Nemesis extends FaultInjector {
    /** The slots that have keys, and move atomically. */
    private static final int[] KEYED_SLOTS = {2000, 2001, 6000, 6001, 10_000, 10_001, 14_000, 14_001};

    final boolean keepsData;

    /** Keeps to the faults that durable mode promises to survive, with this many copies of a shard lost at a time. */
    int mostCopiesLost = Integer.MAX_VALUE;

    private final Simulation simulation;

    Nemesis(Simulation simulation) {
        super(simulation, simulation.random);
        this.simulation = simulation;
        simulation.network.lossRate = random.nextDouble(0.05);
        simulation.network.duplicateRate = random.nextDouble(0.05);
        simulation.network.stallRate = random.nextDouble(0.02);
        keepsData = random.nextBoolean();
        simulation.keys.populate(KEYED_SLOTS);
        boolean named = random.nextBoolean();
        for (SimNode node : simulation.nodes) {
            node.keepsData = keepsData;
            node.maxDiskDelayMs = random.nextLong(1, 61);
            node.settings.hostname = named ? node + ".example" : "";
        }
    }

    @Override
    protected void injectFault() {
        SimNode node = anyNode();
        if (!node.isUp()) {
            restart(node);
            return;
        }
        if (random.nextInt(3) == 0) {
            startAtomicMoves();
        }
        if (random.nextInt(3) == 0 && mostCopiesLost != Integer.MAX_VALUE) {
            anyNode().save();
        }
        int fault = mayKill(node) ? random.nextInt(10) : random.nextInt(3, 10);
        simulation.trace("fault " + fault + " at " + node);
        switch (fault) {
            case 0, 1 -> node.kill();
            case 2 -> {
                node.kill();
                simulation.run(random.nextInt(200));
                restart(node);
            }
            case 3 -> simulation.network.isolate(node);
            case 4 -> {
                if (random.nextBoolean()) {
                    simulation.network.cut(node, anyNode());
                } else {
                    simulation.network.reject(node, anyNode(), LinkEnd.values()[1 + random.nextInt(2)]);
                }
            }
            case 5 -> simulation.network.heal();
            case 6 -> freeze(node.process);
            case 7 -> request(node, admin -> admin.failover(anyFailover(node)));
            default -> moveSlot(node, anyNode());
        }
    }

    /** Ends all faults and, like an operator, tells each node where the others now are. */
    @Override
    protected void endFaults() {
        simulation.trace("faults end");
        simulation.network.endFaults();
        for (SimNode node : simulation.nodes) {
            node.process.resume();
            if (!node.isUp()) {
                restart(node);
            }
        }
        simulation.nodes.forEach(node -> node.meet(simulation.node(0)));
    }

    private ManualFailover.Mode anyFailover(SimNode node) {
        if (mostCopiesLost == Integer.MAX_VALUE) {
            return ManualFailover.Mode.values()[random.nextInt(3)];
        }
        return node.topology().primaryOrSelf(node.myself()).isFailedOrSuspected()
                ? ManualFailover.Mode.SAFE_TAKEOVER
                : ManualFailover.Mode.PLAIN;
    }

    private boolean mayKill(SimNode node) {
        return keepsData
                || mostCopiesLost == Integer.MAX_VALUE
                || simulation.nodes.stream()
                                .filter(other -> other.myself()
                                        .shardId()
                                        .equals(node.myself().shardId()))
                                .filter(other ->
                                        !other.equals(node) && (!other.isUp() || !other.process.commits.hasItsCopy()))
                                .count()
                        < mostCopiesLost;
    }

    private void restart(SimNode node) {
        if (random.nextInt(3) == 0) {
            node.startElsewhere();
        } else {
            node.start();
        }
    }

    private void freeze(SimProcess process) {
        process.pause();
        simulation.scheduler.after(random.nextLong(3 * Simulation.TIMEOUT_MS), () -> process.resume());
    }

    /** The steps of redis-cli's reshard, each waiting for the reply to the one before. */
    private void moveSlot(SimNode source, SimNode target) {
        if (source.equals(target)
                || source.myself().slotCount() < 2
                || !target.myself().isVoter()) {
            return;
        }
        int slot = source.myself().slots().ranges().getFirst().first();
        if (simulation.keys.slots().contains(slot)) {
            return;
        }
        simulation.trace("moving slot " + slot + " from " + source + " to " + target);
        if (request(target, admin -> admin.slots().startImporting(slot, source.id()))
                && request(source, admin -> admin.slots().startMigrating(slot, target.id()))
                && request(target, admin -> admin.slots().assign(slot, target.id()))) {
            request(source, admin -> admin.slots().assign(slot, target.id()));
        }
    }

    /** Starts one or two, and lets them run for long enough that the next fault may find them at any stage. */
    private void startAtomicMoves() {
        for (int i = random.nextInt(2); i < 2; i++) {
            int first = KEYED_SLOTS[random.nextInt(KEYED_SLOTS.length)];
            SlotSet slots = SlotSet.range(first, first | random.nextInt(2));
            SimNode other = anyNode();
            String target = other.topology().primaryOrSelf(other.myself()).id().text();
            simulation.nodes.stream()
                    .filter(node -> node.myself().slots().contains(first))
                    .findFirst()
                    .ifPresent(source -> request(
                            source,
                            admin -> admin.moves().source().start(List.of(new MoveSource.Request(slots, target)))));
        }
        simulation.run(random.nextInt(400));
    }

    private boolean request(SimNode node, Consumer<ClusterAdmin> request) {
        if (!node.process.isRunning()) {
            return false;
        }
        try {
            node.admin(request);
        } catch (RefusedException e) {
            simulation.trace(node + " refuses: " + e.getMessage());
            return false;
        }
        boolean[] replied = {false};
        node.process.gate.whenStored(() -> replied[0] = true);
        simulation.runUntil(() -> replied[0]);
        return true;
    }

    private SimNode anyNode() {
        return pick(simulation.nodes);
    }
}
