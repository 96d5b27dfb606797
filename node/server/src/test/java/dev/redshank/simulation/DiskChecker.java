package dev.redshank.simulation;

import java.util.List;

/** With appendfsync always, checks of some committed writes that the synced files of N + 1 members hold them. */
final class DiskChecker {
    private static final int ONE_IN = 8;

    private final Members members;
    private final LostCopies lostCopies;
    private final Counters counters;
    private int commits;

    DiskChecker(Members members, LostCopies lostCopies, Counters counters) {
        this.members = members;
        this.lostCopies = lostCopies;
        this.counters = counters;
    }

    /** N is taken as 1, because it may be changing. */
    void onCommit(Member leader, String element) {
        List<Member> shard = members.ofShard(leader.shard());
        if (++commits % ONE_IN == 0 && shard.stream().noneMatch(lostCopies::contains)) {
            counters.add(Counter.SYNCED_COMMITS_CHECKED);
            List<Member> holders = shard.stream()
                    .filter(member -> member.node().syncedContents().contains(element))
                    .toList();
            Violation.check(
                    holders.size() > 1,
                    () -> leader + " has committed " + element + ", which only " + holders + " synced");
        }
    }
}
