package dev.redshank.simulation;

import dev.redshank.cluster.durability.Leadership;
import java.util.HashSet;
import java.util.Set;

/** The members that may be without writes that they acknowledged. Durable mode survives N of them in a shard. */
final class LostCopies {
    private final Shape shape;
    private final boolean syncReplicasChange;
    private final Set<Member> members = new HashSet<>();
    private final Set<Member> newcomers = new HashSet<>();

    LostCopies(Shape shape, boolean syncReplicasChange) {
        this.shape = shape;
        this.syncReplicasChange = syncReplicasChange;
    }

    boolean contains(Member member) {
        return members.contains(member);
    }

    boolean mayAdd(Member member) {
        int tolerated = syncReplicasChange
                ? 1
                : Math.max(1, shape.shards().get(member.shard()).syncReplicas());
        return contains(member)
                || members.stream()
                                .filter(other -> other.shard() == member.shard())
                                .count()
                        < tolerated;
    }

    void add(Member member) {
        members.add(member);
    }

    void replace(Member gone, Member newcomer) {
        members.remove(gone);
        members.add(newcomer);
        newcomers.add(newcomer);
    }

    void removeIfCaughtUp(Member member) {
        Leadership leadership = member.leadership();
        // A newcomer makes up for the member that it replaces only when the change of quorum has ended.
        boolean counts = !newcomers.contains(member)
                || (member.isInQuorum() && leadership.copy().quorums().size() == 1);
        if (!leadership.isOn() || (counts && leadership.copy().isCaughtUp())) {
            newcomers.remove(member);
            members.remove(member);
        }
    }
}
