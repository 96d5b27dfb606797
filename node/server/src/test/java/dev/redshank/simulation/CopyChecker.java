package dev.redshank.simulation;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.feature.replication.Commits;
import dev.redshank.server.InProcessNode;
import dev.redshank.type.list.ListValue;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;

/**
 * Checks by the lists that stay in their shards that a committed write is in every later leader, and that a running
 * node never loses one that it has had. It tells {@link ObservedLists} of commits before any client hears of them.
 */
final class CopyChecker {
    /** The list had this length when the stream was at this offset. */
    private record Length(long offset, int elements) {}

    /** What is known of one run of a node. */
    private static final class Copy {
        final Queue<Length> uncommitted = new ArrayDeque<>();
        LeaderState leader;
        int length;
        int committedHeld;
    }

    private final Keys keys;
    private final ObservedLists observed;
    private final LostCopies lostCopies;
    private final BiConsumer<Member, String> onCommit;
    private final Map<InProcessNode, Copy> copies = new HashMap<>();
    private final Map<Integer, Ballot> committingBallots = new HashMap<>();

    CopyChecker(Keys keys, ObservedLists observed, LostCopies lostCopies, BiConsumer<Member, String> onCommit) {
        this.keys = keys;
        this.observed = observed;
        this.lostCopies = lostCopies;
        this.onCommit = onCommit;
    }

    void afterTurn(Member member) {
        Copy copy = copies.computeIfAbsent(member.node().process(), _ -> new Copy());
        String key = keys.staying().get(member.shard());
        member.readList(key, list -> {
            int length = list == null ? 0 : (int) list.size();
            followCommits(member, copy, key, list, length);
            checkHeld(member, copy, key, list, length);
            return null;
        });
    }

    private void followCommits(Member member, Copy copy, String key, ListValue list, int length) {
        LeaderState leader = member.leader();
        Commits commits = member.node().process().commits();
        if (leader == null || !leader.equals(copy.leader)) {
            copy.leader = leader;
            copy.uncommitted.clear();
            copy.length = 0;
        }
        if (leader == null) {
            return;
        }
        if (length != copy.length) {
            copy.length = length;
            copy.uncommitted.add(new Length(commits.neededOffset(), length));
        }
        while (!copy.uncommitted.isEmpty() && copy.uncommitted.element().offset() <= commits.committedOffset()) {
            int committed = copy.uncommitted.remove().elements();
            if (committed > observed.length(key)) {
                onCommit.accept(member, list.get(committed - 1L).toString());
            }
            for (int i = Math.max(0, Math.min(observed.length(key), committed) - 1); i < committed; i++) {
                observed.observe(key, i, List.of(list.get(i).toString()));
            }
            committingBallots.merge(member.shard(), ballotOf(member), BinaryOperator.maxBy(Ballot::compareTo));
        }
    }

    private void checkHeld(Member member, Copy copy, String key, ListValue list, int length) {
        int held = Math.min(length, observed.length(key));
        while (held > 0 && !list.get(held - 1).toString().equals(observed.elementAt(key, held - 1))) {
            held--;
        }
        boolean droppedForMemory = length == 0 && lostCopies.contains(member);
        if (held < copy.committedHeld && !droppedForMemory) {
            throw new Violation(member + " had " + copy.committedHeld + " committed elements, and now has " + held);
        }
        copy.committedHeld = held;
        boolean isLatestLeader = copy.leader != null
                && !committingBallots.getOrDefault(member.shard(), Ballot.NONE).isAbove(ballotOf(member));
        if (isLatestLeader && held < observed.length(key)) {
            throw new Violation(member + " leads with " + held + " of " + observed.length(key) + " committed elements");
        }
    }

    private static Ballot ballotOf(Member leader) {
        return leader.leadership().copy().position().ballot();
    }
}
