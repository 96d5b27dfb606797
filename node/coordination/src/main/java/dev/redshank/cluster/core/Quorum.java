package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.NodeId;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The acceptors of a shard, the primary included. A write is committed once {@code replicas + 1} of them have it, and a
 * prepare phase needs promises from all but {@code replicas} of them, so the two sets always intersect.
 */
public record Quorum(int replicas, List<NodeId> members) {
    public static final int MAX_MEMBERS = 32;

    private static final Pattern TEXT = Pattern.compile("(\\d{1,2})((?:,[0-9a-z]{40}){2," + MAX_MEMBERS + "})");

    public Quorum {
        members = members.stream().sorted().distinct().toList();
    }

    static @Nullable Quorum parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        List<NodeId> members = Stream.of(parts.group(2).substring(1).split(",", -1))
                .map(NodeId::new)
                .toList();
        Quorum quorum = new Quorum(Integer.parseInt(parts.group(1)), members);
        return quorum.isPossible() ? quorum : null;
    }

    public boolean isPossible() {
        return replicas > 0 && members.size() > replicas;
    }

    /** The highest offset that {@code replicas + 1} members have reached, given each member's offset. */
    public long reachedBy(ToLongFunction<NodeId> offsets) {
        long[] sorted = new long[members.size()];
        Arrays.setAll(sorted, i -> offsets.applyAsLong(members.get(i)));
        Arrays.sort(sorted);
        return sorted[sorted.length - 1 - replicas];
    }

    /** Whether the members that pass the test intersect every set of members that can commit a write. */
    public boolean isPrepareQuorum(Predicate<NodeId> fenced) {
        return members.stream().filter(fenced).count() >= members.size() - replicas;
    }

    @Override
    public String toString() {
        return replicas + members.stream().map(id -> "," + id).collect(Collectors.joining());
    }
}
