package dev.redshank.operator.topology;

import java.util.List;
import java.util.Set;

/**
 * A node's durable-mode state, from the sync_replicas fields of INFO.
 *
 * @param state its sync_replicas_state
 * @param term the primary's term; copies are compared by term first and by offset second
 * @param caughtUp whether the node still has every write that it ever acknowledged
 * @param quorums the quorums recorded in its data; there are two during a membership change
 */
public record DurabilityInfo(String state, long term, boolean caughtUp, List<Quorum> quorums) {
    public static final DurabilityInfo OFF = new DurabilityInfo("off", 0, false, List.of());

    /** A write is acknowledged once the primary and this many other members have it. */
    public record Quorum(int replicas, Set<String> members) {}

    public boolean isOn() {
        return !state.equals(OFF.state);
    }

    public boolean refusesWrites() {
        return isOn() && !state.equals("ok");
    }

    public boolean hasMember(String id) {
        return quorums.stream().anyMatch(quorum -> quorum.members.contains(id));
    }
}
