package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.NodeId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The acceptors of a shard, the primary included. A write is committed once {@code replicas + 1} of them have it, in two
 * zones if the quorum has zones. A prepare phase needs promises from so many that the rest cannot commit.
 *
 * @param zones a letter for each member, the same for the members of one zone, or empty if zones do not matter
 */
public record Quorum(int replicas, List<NodeId> members, String zones) {
    public static final int MAX_MEMBERS = 32;

    /** The offset of a member that has acknowledged nothing. */
    public static final long NOTHING = -1;

    private static final String ZONE_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEF";
    private static final char UNKNOWN_ZONE = '-';
    private static final Pattern TEXT =
            Pattern.compile("(\\d{1,2})((?:,[0-9a-z]{40}){2," + MAX_MEMBERS + "})(?:/([a-zA-Z-]+))?");

    /** A quorum for which zones do not matter. */
    public static Quorum of(int replicas, List<NodeId> members) {
        return new Quorum(replicas, members.stream().sorted().distinct().toList(), "");
    }

    static @Nullable Quorum parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        List<NodeId> members = Stream.of(parts.group(2).substring(1).split(",", -1))
                .map(NodeId::new)
                .toList();
        Quorum quorum = of(Integer.parseInt(parts.group(1)), members);
        String zones = parts.group(3);
        if (zones != null) {
            if (!members.equals(quorum.members) || zones.length() != members.size()) {
                return null;
            }
            quorum = new Quorum(quorum.replicas, members, zones);
        }
        return quorum.isPossible() ? quorum : null;
    }

    /** The same members, who must now have a write in two zones. An empty name is a zone that is not known. */
    public Quorum inZones(Function<NodeId, String> zoneOf) {
        Map<String, Character> letterByZone = new HashMap<>();
        StringBuilder letters = new StringBuilder();
        for (NodeId member : members) {
            String zone = zoneOf.apply(member);
            letters.append(
                    zone.isEmpty()
                            ? UNKNOWN_ZONE
                            : letterByZone.computeIfAbsent(zone, _ -> ZONE_LETTERS.charAt(letterByZone.size())));
        }
        return new Quorum(replicas, members, letters.toString());
    }

    public boolean hasZones() {
        return !zones.isEmpty();
    }

    public boolean isPossible() {
        return replicas > 0 && members.size() > replicas && canCommit(_ -> true);
    }

    /** The highest offset that enough members have reached to commit it, given each member's offset. */
    public long reachedBy(ToLongFunction<NodeId> offsetOf) {
        long[] offsets = new long[members.size()];
        Arrays.setAll(offsets, i -> offsetOf.applyAsLong(members.get(i)));
        long inTwoZones = hasZones() ? reachedInTwoZones(offsets) : Long.MAX_VALUE;
        Arrays.sort(offsets);
        return Math.min(inTwoZones, offsets[offsets.length - 1 - replicas]);
    }

    /** Whether the members that pass the test intersect every set of members that can commit a write. */
    public boolean isPrepareQuorum(Predicate<NodeId> fenced) {
        return !canCommit(fenced.negate());
    }

    @Override
    public String toString() {
        return replicas
                + members.stream().map(id -> "," + id).collect(Collectors.joining())
                + (hasZones() ? "/" + zones : "");
    }

    private boolean canCommit(Predicate<NodeId> acknowledges) {
        return reachedBy(id -> acknowledges.test(id) ? Long.MAX_VALUE : NOTHING) != NOTHING;
    }

    private long reachedInTwoZones(long[] offsets) {
        long reached = NOTHING;
        for (int one = 0; one < offsets.length; one++) {
            for (int other = 0; other < one; other++) {
                if (zones.charAt(one) != zones.charAt(other)
                        && zones.charAt(one) != UNKNOWN_ZONE
                        && zones.charAt(other) != UNKNOWN_ZONE) {
                    reached = Math.max(reached, Math.min(offsets[one], offsets[other]));
                }
            }
        }
        return reached;
    }
}
