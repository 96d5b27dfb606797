package dev.redshank.rig;

import dev.redshank.cluster.bus.Message;
import dev.redshank.platform.CloseCause;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.random.RandomGenerator;

/** What is wrong with the network between a rig's nodes. The tests' own clients are never affected. */
public final class NetworkFaults {
    /** What a connection was made for. */
    public enum Traffic {
        BUS,
        REPLICATION,
        OTHER
    }

    /** Selects bytes on their way. The opening and the closing of a connection count as 0 bytes. */
    @FunctionalInterface
    public interface Selector {
        boolean matches(RigNode from, RigNode to, Traffic traffic, int bytes);
    }

    /** Selects messages of the cluster bus. It sees none that are sealed with a cluster secret. */
    @FunctionalInterface
    public interface BusFilter {
        boolean matches(RigNode from, RigNode to, Message message);
    }

    private static final long MIN_LATENCY_NANOS = 20_000;

    private final SimulatedNetwork network;
    private final RandomGenerator random;
    private final List<Selector> blocks = new ArrayList<>();
    private final List<BiPredicate<RigNode, RigNode>> refusals = new ArrayList<>();
    private final List<BusFilter> drops = new ArrayList<>();
    private long latencyNanos;
    private double stallRate;
    private long stallNanos;

    NetworkFaults(SimulatedNetwork network, RandomGenerator random) {
        this.network = network;
        this.random = random;
    }

    /** Holds the selected bytes back, and with them all that follow on their connection. Returns what ends that. */
    public Runnable block(Selector selector) {
        return add(blocks, selector);
    }

    /** Loses the selected messages, as a node does whose disk or send buffer is stuck. Returns what ends that. */
    public Runnable drop(BusFilter filter) {
        return add(drops, filter);
    }

    /**
     * Refuses one node's dials to the other, and ends its connections with it in this way: broken, as by a firewall that
     * resets, or in order, as by a proxy that has stopped. The other node hears nothing. Returns what ends that.
     */
    public Runnable reject(RigNode node, RigNode other, CloseCause.Kind how) {
        Runnable unblock = block(
                (from, to, _, _) -> (from.equals(node) && to.equals(other)) || (from.equals(other) && to.equals(node)));
        Runnable accept = add(refusals, (from, to) -> from.equals(node) && to.equals(other));
        network.endLinks(node.host(), other.host(), how);
        return () -> {
            unblock.run();
            accept.run();
        };
    }

    /** Ends the connections between two nodes at both ends, and drops the bytes that were on their way. */
    public void resetLinks(RigNode one, RigNode other) {
        network.endLinks(one.host(), other.host(), CloseCause.Kind.OTHER);
        network.endLinks(other.host(), one.host(), CloseCause.Kind.OTHER);
    }

    /** Bytes take a random time up to this. It outlasts {@link #heal}. */
    public void setLatency(long maxMicros) {
        latencyNanos = maxMicros * 1000;
    }

    /** This share of what is sent stalls its connection for a random time, as when TCP has to send it again. */
    public void setStalls(double rate, long maxMs) {
        stallRate = rate;
        stallNanos = maxMs * 1_000_000;
    }

    public void heal() {
        blocks.clear();
        refusals.clear();
        drops.clear();
        stallRate = 0;
        network.wakeAll();
    }

    boolean isBlocked(Host from, Host to, Traffic traffic, int bytes) {
        if (!areBetweenNodes(from, to)) {
            return false;
        }
        for (int i = 0; i < blocks.size(); i++) {
            if (blocks.get(i).matches(from.node, to.node, traffic, bytes)) {
                return true;
            }
        }
        return from.isOff || to.isOff;
    }

    boolean isRefused(Host from, Host to) {
        return areBetweenNodes(from, to) && refusals.stream().anyMatch(refusal -> refusal.test(from.node, to.node));
    }

    boolean dropsMessages() {
        return !drops.isEmpty();
    }

    boolean isDropped(Host from, Host to, Message message) {
        return drops.stream().anyMatch(filter -> filter.matches(from.node, to.node, message));
    }

    long delayNanos(Host from, Host to) {
        if (!areBetweenNodes(from, to)) {
            return MIN_LATENCY_NANOS;
        }
        long maxNanos = stallRate > 0 && random.nextDouble() < stallRate ? stallNanos : latencyNanos;
        return MIN_LATENCY_NANOS + (maxNanos == 0 ? 0 : random.nextLong(maxNanos));
    }

    private static boolean areBetweenNodes(Host from, Host to) {
        return from.node != null && to.node != null && !from.equals(to);
    }

    private <T> Runnable add(List<T> faults, T fault) {
        faults.add(fault);
        network.wakeAll();
        return () -> {
            faults.remove(fault);
            network.wakeAll();
        };
    }
}
