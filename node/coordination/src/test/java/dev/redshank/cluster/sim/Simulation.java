package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cluster on a simulated clock, network and disk.  */
final class Simulation extends Simulator implements ClusterClock {
    static final long TIMEOUT_MS = SimSettings.NODE_TIMEOUT_MS;
    private static final long CONVERGENCE_MS = 30 * TIMEOUT_MS;
    private static final long POLL_MS = 20;
    private static final long START_MS = 1_000_000_000L;
    private static final long UNIX_OFFSET_MS = 1_700_000_000_000L;

    final List<SimNode> nodes = new ArrayList<>();
    final SimNetwork network = new SimNetwork(this);
    final Invariants invariants = new Invariants(this);
    final SimKeys keys = new SimKeys(this);

    private int addressCount;

    Simulation(long seed) {
        super(seed, START_MS);
    }

    /** A settled cluster. Node {@code i} belongs to shard {@code i % shards}, and the first ones are the primaries. */
    static Simulation cluster(long seed, int shards, int replicasPerShard) {
        Simulation simulation = new Simulation(seed);
        for (int i = 0; i < shards; i++) {
            SlotSet slots = SlotSet.range(i * SlotSet.SLOT_COUNT / shards, (i + 1) * SlotSet.SLOT_COUNT / shards - 1);
            SimNode primary = simulation.addNode();
            primary.admin(admin -> admin.slots().add(slots));
            primary.meet(simulation.node(0));
        }
        for (int i = 0; i < shards * replicasPerShard; i++) {
            simulation.addNode().meet(simulation.node(0));
        }
        simulation.converge();
        for (int i = shards; i < simulation.nodes.size(); i++) {
            String primaryId = simulation.node(i % shards).id();
            simulation.node(i).admin(admin -> admin.replicate(primaryId));
        }
        simulation.converge();
        simulation.run(300);
        simulation.nodes.forEach(node -> node.process.data.stale = false);
        return simulation;
    }

    SimNode addNode() {
        SimNode node = new SimNode(this, nodes.size());
        nodes.add(node);
        node.start();
        return node;
    }

    SimNode node(int number) {
        return nodes.get(number);
    }

    /** Prefers a running node, since a dead one's address may have been given to another. */
    @Nullable
    SimNode nodeAt(String ip) {
        SimNode found = null;
        for (SimNode node : nodes) {
            if ((node.ip.equals(ip) || node.settings.hostname.equals(ip)) && (found == null || node.isUp())) {
                found = node;
            }
        }
        return found;
    }

    String freshIp() {
        addressCount++;
        return "10.0." + addressCount / 256 + "." + addressCount % 256;
    }

    @Override
    public long nowMs() {
        return scheduler.nowMs();
    }

    @Override
    public long unixOffsetMs() {
        return UNIX_OFFSET_MS;
    }

    /** Runs until the condition holds, and returns the simulated milliseconds that took. */
    long runUntil(BooleanSupplier condition) {
        return runUntilSolved(() -> condition.getAsBoolean() ? null : "the awaited condition never held");
    }

    long converge() {
        return runUntilSolved(() -> Agreement.problem(nodes));
    }

    long runUntilSolved(Supplier<@Nullable String> problem) {
        // Checking compares every pair of nodes, so a large cluster is checked less often.
        return runUntilSolved(problem, Math.max(POLL_MS, nodes.size() / 2), CONVERGENCE_MS);
    }

    @Override
    protected String describeState() {
        StringBuilder report = new StringBuilder();
        for (SimNode node : nodes) {
            report.append("\n")
                    .append(node)
                    .append(node.isUp() ? " at " : " (down) at ")
                    .append(node.ip);
            report.append("\n").append(node.process.protocol.nodesWriter().file());
        }
        return report.toString();
    }
}
