package dev.redshank.simulation;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.LogPosition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Checks each offset that a leader takes as committed: N + 1 members have reached it under that leader's ballot, which
 * they have promised, and they are in two zones if the quorum says so. It also checks how the quorum changes.
 */
final class CommitChecker {
    /** A leader as it was after its last turn. */
    private record Before(LeaderState leader, long committed, List<Quorum> quorums) {}

    private final Counters counters;
    private final Map<Ballot, Map<Member, Long>> reached = new HashMap<>();
    private final Map<Member, Before> leaders = new HashMap<>();

    CommitChecker(Counters counters) {
        this.counters = counters;
    }

    void afterTurn(Member member) {
        LogPosition position = member.leadership().copy().position();
        if (position.isOffsetKnown()
                && !position.ballot().isAbove(member.topology().promised())) {
            reached.computeIfAbsent(position.ballot(), _ -> new HashMap<>())
                    .merge(member, position.offset(), Math::max);
        }
        LeaderState leader = member.leader();
        if (leader == null) {
            return;
        }
        long committed = member.node().process().commits().committedOffset();
        List<Quorum> quorums = member.leadership().copy().quorums();
        Before before = leaders.put(member, new Before(leader, committed, quorums));
        if (before != null && before.leader().equals(leader)) {
            checkChange(member, before.quorums(), quorums);
        }
        // A turn in which the leader writes a new record may commit under the old quorum or the new one.
        if (before != null
                && before.leader().equals(leader)
                && committed > before.committed()
                && !quorums.isEmpty()
                && !before.quorums().isEmpty()) {
            Quorum weaker = Stream.of(quorums.getLast(), before.quorums().getLast())
                    .min(Comparator.comparingInt(Quorum::replicas))
                    .orElseThrow();
            check(member, position.ballot(), weaker, committed);
        }
    }

    /** Two quorums that follow each other need not intersect, so a record with both must come between them. */
    private static void checkChange(Member leader, List<Quorum> before, List<Quorum> after) {
        Violation.check(
                before.isEmpty() || before.equals(after) || before.getLast().equals(after.getFirst()),
                () -> leader + " has gone from the quorums " + before + " straight to " + after);
    }

    private void check(Member leader, Ballot ballot, Quorum quorum, long committed) {
        List<Member> holders = new ArrayList<>();
        reached.get(ballot).forEach((member, offset) -> {
            if (offset >= committed) {
                holders.add(member);
            }
        });
        Violation.check(
                holders.size() > quorum.replicas(),
                () -> leader + " has committed offset " + committed + " with only " + holders);
        if (quorum.hasZones()) {
            counters.add(Counter.COMMITS_IN_TWO_ZONES);
            Violation.check(
                    holders.stream().anyMatch(holder -> !holder.zone().equals(leader.zone())),
                    () -> leader + " has committed offset " + committed + " in its own zone alone");
        }
    }
}
