package dev.redshank.operator.topology;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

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

    /**
     * A write is acknowledged once the primary and this many other members have it.
     *
     * @param zones in how many zones those members must be
     * @param zoneByMember the members whose zone the quorum records; those in one zone have the same letter
     */
    public record Quorum(int replicas, Set<String> members, int zones, Map<String, Character> zoneByMember) {
        /** Whether a write is committed once these nodes have it. */
        public boolean canCommit(Predicate<String> hasWrite) {
            long knownZones = zoneByMember.keySet().stream()
                    .filter(hasWrite)
                    .map(zoneByMember::get)
                    .distinct()
                    .count();
            return members.stream().filter(hasWrite).count() > replicas && (zones == 1 || knownZones >= zones);
        }

        boolean lacksAZone() {
            return zones > 1 && zoneByMember.size() < members.size();
        }
    }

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
