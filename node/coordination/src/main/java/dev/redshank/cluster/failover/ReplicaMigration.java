package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterHealth;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Moves a spare replica to a primary that has lost all of its own. */
public final class ReplicaMigration {
    /** Gives the replicas of a shard that has just failed over time to find their new primary. */
    private static final long ORPHAN_DELAY_MS = 5000;

    private final ClusterContext context;
    private final LocalRole role;
    private final ClusterHealth health;

    public ReplicaMigration(ClusterContext context, LocalRole role, ClusterHealth health) {
        this.context = context;
        this.role = role;
        this.health = health;
    }

    public void tick() {
        if (context.myself().isPrimary() || !context.settings().allowReplicaMigration() || isInQuorum()) {
            return;
        }
        Map<NodeId, List<ClusterMember>> replicas = new HashMap<>();
        for (ClusterMember member : context.topology().members()) {
            NodeId primaryId = member.primaryId();
            if (primaryId != null && !member.isFailed()) {
                replicas.computeIfAbsent(primaryId, _ -> new ArrayList<>()).add(member);
            }
        }
        ClusterMember orphan = findOrphan(replicas.keySet());
        if (orphan != null && health.isOk() && isChosen(replicas.values())) {
            context.log().notice("Migrating to " + orphan + ", which has no working replica");
            role.follow(orphan, false);
        }
    }

    /** In durable mode no replica is spare, because its shard needs it to stay writable. */
    private boolean isInQuorum() {
        return context.settings().syncReplicas() > 0;
    }

    private @Nullable ClusterMember findOrphan(Set<NodeId> withReplicas) {
        ClusterMember orphan = null;
        for (ClusterMember peer : context.topology().peers()) {
            Contact contact = peer.contact();
            if (!peer.isVoter() || peer.isFailed() || !peer.wantsReplicas() || withReplicas.contains(peer.id())) {
                contact.orphanedAtMs = Contact.NEVER;
            } else if (contact.orphanedAtMs == Contact.NEVER) {
                contact.orphanedAtMs = context.nowMs();
            } else if (orphan == null && context.elapsedMs(contact.orphanedAtMs) > ORPHAN_DELAY_MS) {
                orphan = peer;
            }
        }
        return orphan;
    }

    /** Whether this replica should move. Every node picks the smallest id in the shards that have the most replicas. */
    private boolean isChosen(Collection<List<ClusterMember>> shards) {
        List<List<ClusterMember>> working = shards.stream()
                .map(shard -> shard.stream()
                        .filter(replica -> !replica.isFailedOrSuspected())
                        .toList())
                .toList();
        int most = working.stream().mapToInt(List::size).max().orElse(0);
        return most > Math.max(1, context.settings().migrationBarrier())
                && working.stream()
                        .filter(shard -> shard.size() == most)
                        .flatMap(List::stream)
                        .min(Comparator.comparing(ClusterMember::id))
                        .filter(context.topology()::isMyself)
                        .isPresent();
    }
}
