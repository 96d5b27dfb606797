package dev.redshank.simulation;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.server.InProcessNode;
import dev.redshank.store.KeyspaceStatistics;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Counts the states that no log line shows, each time that a node enters one. */
final class RareStates {
    /** What was last seen of one run of a node. */
    private static final class Seen {
        final Set<Counter> states = EnumSet.noneOf(Counter.class);
        LeaderState leader;
        long expiredKeys;
        long evictedKeys;
    }

    private final Counters counters;
    private final Map<InProcessNode, Seen> byRun = new HashMap<>();

    RareStates(Counters counters) {
        this.counters = counters;
    }

    void afterTurn(Member member) {
        Seen seen = byRun.computeIfAbsent(member.node().process(), _ -> new Seen());
        LeaderState leader = member.leader();
        note(
                seen,
                Counter.JOINT_QUORUMS,
                leader != null && member.leadership().copy().quorums().size() > 1);
        note(seen, Counter.RENEWED_BALLOTS, leader != null && seen.leader != null && !leader.equals(seen.leader));
        note(seen, Counter.WAITS_FOR_A_LEASE, member.leadership().isWaitingForLease());
        seen.leader = leader;
        KeyspaceStatistics statistics = member.node().keyspace().statistics();
        if (statistics.expiredKeys != seen.expiredKeys || statistics.evictedKeys != seen.evictedKeys) {
            counters.add(Counter.EXPIRED_KEYS, statistics.expiredKeys - seen.expiredKeys);
            counters.add(Counter.EVICTED_KEYS, statistics.evictedKeys - seen.evictedKeys);
            seen.expiredKeys = statistics.expiredKeys;
            seen.evictedKeys = statistics.evictedKeys;
        }
    }

    private void note(Seen seen, Counter state, boolean holds) {
        if (!holds) {
            seen.states.remove(state);
        } else if (seen.states.add(state)) {
            counters.add(state);
        }
    }
}
