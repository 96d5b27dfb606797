package dev.redshank.cluster.topology;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A Paxos ballot, which orders the attempts to lead a shard in durable mode. The proposer's id makes each one unique.
 */
public record Ballot(long number, NodeId proposer) implements Comparable<Ballot> {
    public static final Ballot NONE = new Ballot(0, new NodeId("0".repeat(NodeId.LENGTH)));

    private static final Pattern TEXT = Pattern.compile("(\\d{1,18})-([0-9a-z]{40})");

    /** Reads what {@link #toString} writes, and returns null for any other text. */
    public static @Nullable Ballot parse(String text) {
        Matcher parts = TEXT.matcher(text);
        return parts.matches() ? new Ballot(Long.parseLong(parts.group(1)), new NodeId(parts.group(2))) : null;
    }

    public boolean isAbove(Ballot other) {
        return compareTo(other) > 0;
    }

    @Override
    public int compareTo(Ballot other) {
        return number == other.number ? proposer.compareTo(other.proposer) : Long.compare(number, other.number);
    }

    @Override
    public String toString() {
        return number + "-" + proposer;
    }
}
