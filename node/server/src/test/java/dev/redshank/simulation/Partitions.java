package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.cluster.bus.Body;
import dev.redshank.platform.CloseCause;
import dev.redshank.rig.NetworkFaults;
import dev.redshank.rig.NetworkFaults.Traffic;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.random.RandomGenerator;

/** Lays faults on the network around a node. Each method returns what ends its fault. */
public final class Partitions {
    private final NetworkFaults faults;
    private final RandomGenerator random;

    public Partitions(NetworkFaults faults, RandomGenerator random) {
        this.faults = faults;
        this.random = random;
    }

    public Runnable split(List<RigNode> side) {
        return faults.block((from, to, _, _) -> side.contains(from) != side.contains(to));
    }

    public Runnable blockOneWay(RigNode node, List<RigNode> others) {
        List<RigNode> deaf = someOf(others);
        List<RigNode> mute = someOf(others);
        return faults.block((from, to, _, _) ->
                (from.equals(node) && deaf.contains(to)) || (to.equals(node) && mute.contains(from)));
    }

    public Runnable block(RigNode node, List<RigNode> others, Traffic kind) {
        return faults.block((from, to, traffic, _) -> traffic == kind && joins(from, to, node, others));
    }

    /** As a wrong MTU does, this lets connections open and small writes through. */
    public Runnable blockLargePackets(RigNode node, List<RigNode> others) {
        int limit = pick(random, List.of(100, 1400, 2450));
        return faults.block((from, to, _, bytes) -> bytes > limit && joins(from, to, node, others));
    }

    public Runnable dropPaxosMessages(RigNode node) {
        boolean outbound = random.nextInt(4) == 0;
        return faults.drop((from, to, message) ->
                (outbound ? from : to).equals(node) && message.body() instanceof Body.PaxosMessage);
    }

    public Runnable reject(RigNode node, List<RigNode> others) {
        CloseCause.Kind how = random.nextBoolean() ? CloseCause.Kind.END_OF_STREAM : CloseCause.Kind.OTHER;
        List<Runnable> repairs = others.stream()
                .filter(other -> !other.equals(node))
                .map(other -> faults.reject(/* node= */ other, /* other= */ node, how))
                .toList();
        return () -> repairs.forEach(Runnable::run);
    }

    public Runnable stallLinks(long maxMs) {
        faults.setStalls(random.nextDouble(0.1), maxMs);
        return () -> faults.setStalls(0, 0);
    }

    public List<RigNode> someOf(List<RigNode> nodes) {
        return nodes.stream().filter(_ -> random.nextBoolean()).toList();
    }

    private static boolean joins(RigNode from, RigNode to, RigNode node, List<RigNode> others) {
        return (from.equals(node) && others.contains(to)) || (to.equals(node) && others.contains(from));
    }
}
