package dev.redshank.simulation;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.LogPosition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Checks each offset that a leader takes as committed: N + 1 members have reached it under that leader's ballot, which
 * they have promised, and they are in two zones if the quorum says so.
 */
final class CommitChecker {
    private final Counters counters;
    private final Map<Ballot, Map<Member, Long>> reached = new HashMap<>();
    private final Map<Member, Long> checkedOffsets = new HashMap<>();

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
        long committed = member.node().process().commits().committedOffset();
        Long before = checkedOffsets.put(member, committed);
        LeaderState leader = member.leader();
        if (leader != null && leader.hasAnyQuorum() && before != null && committed > before) {
            check(member, position.ballot(), committed);
        }
    }

    private void check(Member leader, Ballot ballot, long committed) {
        Quorum quorum = leader.leadership().copy().quorums().getLast();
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
