package dev.redshank.simulation;

import dev.redshank.cluster.durability.Leadership;
import java.util.HashSet;
import java.util.Set;

/** The members that may be without writes that they acknowledged. Durable mode survives N of them in a shard. */
final class LostCopies {
    private final Shape shape;
    private final boolean syncReplicasChange;
    private final Set<Member> members = new HashSet<>();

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

    void remove(Member member) {
        members.remove(member);
    }

    void removeIfCaughtUp(Member member) {
        boolean isInItsShard = member.isPrimary() || !member.topology().myself().isPrimary();
        Leadership leadership = member.leadership();
        if (isInItsShard && (leadership.copy().isCaughtUp() || !leadership.isOn())) {
            remove(member);
        }
    }
}
