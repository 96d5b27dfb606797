package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.NodeId;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a leader writes into its shard's data in durable mode, so that every copy knows under which ballot it was
 * written and who must acknowledge writes. It names one quorum, the old and the new one during a reconfiguration, or
 * none once the mode is off.
 */
public record QuorumRecord(NodeId shard, Ballot ballot, List<Quorum> quorums) {
    /** Reads what {@link #text} writes, and returns null for any other text. */
    public static @Nullable QuorumRecord parse(String text) {
        List<String> words = List.of(text.split(" ", 5));
        Ballot ballot = words.size() < 2 ? null : Ballot.parse(words.get(1));
        if (ballot == null || words.size() > 4 || !NodeId.isValid(words.getFirst())) {
            return null;
        }
        List<Quorum> quorums = words.stream()
                .skip(2)
                .map(Quorum::parse)
                .filter(Objects::nonNull)
                .toList();
        return quorums.size() == words.size() - 2
                ? new QuorumRecord(new NodeId(words.getFirst()), ballot, quorums)
                : null;
    }

    public String text() {
        return shard + " " + ballot
                + quorums.stream().map(quorum -> " " + quorum).collect(Collectors.joining());
    }
}
