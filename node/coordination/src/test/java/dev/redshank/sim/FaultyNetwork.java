package dev.redshank.sim;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/** The partitions and error rates between machines of type {@code M}. A subclass models the connections over them. */
public abstract class FaultyNetwork<M> {
    /** One direction between two machines. */
    public record Route<M>(M from, M to) {}

    public double lossRate;
    public double stallRate;

    private final RandomGenerator random;
    private final List<M> machines;
    private final Set<Route<M>> cuts = new HashSet<>();

    /** {@code machines} is a live view of all that there are. */
    protected FaultyNetwork(RandomGenerator random, List<M> machines) {
        this.random = random;
        this.machines = machines;
    }

    /** Blocks one direction only. */
    public final void cut(M from, M to) {
        cuts.add(new Route<>(from, to));
    }

    /** Cuts these machines off from all the others. */
    public void partition(List<? extends M> side) {
        for (M inside : side) {
            for (M outside : machines) {
                if (!side.contains(outside)) {
                    cut(inside, outside);
                    cut(outside, inside);
                }
            }
        }
    }

    /** Ends the partitions. The error rates stay. */
    public void heal() {
        cuts.clear();
    }

    /** Ends the partitions and the random errors. */
    public void endFaults() {
        heal();
        lossRate = 0;
        stallRate = 0;
    }

    public final boolean joins(M one, M other) {
        return !isCut(one, other) && !isCut(other, one);
    }

    protected final boolean isCut(M from, M to) {
        return !cuts.isEmpty() && cuts.contains(new Route<>(from, to));
    }

    protected final boolean chance(double rate) {
        return rate > 0 && random.nextDouble() < rate;
    }
}
