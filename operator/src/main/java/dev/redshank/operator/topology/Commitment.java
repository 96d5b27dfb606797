package dev.redshank.operator.topology;

import java.util.List;
import java.util.Set;

/**
 * What a node says of durable mode.
 *
 * @param state its sync_replicas_state
 * @param round orders copies before their offsets do
 * @param vouches whether it still has every write that it ever acknowledged
 * @param quorums those that its data names; two while the members change
 */
public record Commitment(String state, long round, boolean vouches, List<Quorum> quorums) {
    public static final Commitment OFF = new Commitment("off", 0, false, List.of());

    /** A write is acknowledged once the primary and this many other members have it. */
    public record Quorum(int replicas, Set<String> members) {}

    public boolean isOn() {
        return !state.equals(OFF.state);
    }

    public boolean refusesWrites() {
        return isOn() && !state.equals("ok");
    }

    public boolean names(String id) {
        return quorums.stream().anyMatch(quorum -> quorum.members.contains(id));
    }
}
