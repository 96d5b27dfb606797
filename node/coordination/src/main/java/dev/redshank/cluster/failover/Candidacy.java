package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether this replica may stand for election by itself, and how long it lets others go first. */
final class Candidacy {
    /** How long to wait for the primary's other replicas to report their final offsets. */
    private static final long OFFSET_WAIT_MS = 500;

    private static final long REPLICA_RANK_DELAY_MS = 1000;
    private static final long SHARD_RANK_DELAY_MS = 100;

    private final ClusterContext context;
    private final LocalRole role;
    private final Leadership leadership;

    Candidacy(ClusterContext context, LocalRole role, Leadership leadership) {
        this.leadership = leadership;
        this.context = context;
        this.role = role;
    }

    /** Why this replica must not replace its failed primary, or null if it may. */
    @Nullable
    String obstacle(ClusterMember primary) {
        if (context.settings().replicaNoFailover()) {
            return "cluster-replica-no-failover is set";
        }
        if (role.advertisedOffset() == 0) {
            return "it has not completed a sync";
        }
        // In durable mode the prepare phase decides whether the data is recent enough, so its age does not matter.
        if (leadership.isOn() || cameBackWithLess(primary)) {
            return null;
        }
        if (role.isOutOfSync()) {
            return "it has yet to get that primary's data";
        }
        if (role.dataAgeMs() > context.settings().maxReplicaDataAgeMs()) {
            return "its data is too old (see cluster-replica-validity-factor)";
        }
        return null;
    }

    /**
     * Whether the primary has restarted with less data than this replica, whose copy is then better however old it is.
     */
    private boolean cameBackWithLess(ClusterMember primary) {
        Contact contact = primary.contact();
        return contact.heardAtMs >= contact.failedAtMs
                && context.elapsedMs(contact.heardAtMs) < context.nodeTimeoutMs()
                && contact.replicationOffset < role.advertisedOffset();
    }

    /** The replicas that could stand instead of this one. */
    List<ClusterMember> rivals(ClusterMember primary) {
        return context.topology().replicasOf(primary).stream()
                .filter(replica -> !context.topology().isMyself(replica) && canStand(replica))
                .toList();
    }

    /**
     * How long to wait before asking for votes. The best replica of the first failed shard waits only for the offsets
     * of the other replicas.
     */
    long delayMs(ClusterMember primary, long sinceMs) {
        long delayMs = SHARD_RANK_DELAY_MS * shardRank(primary);
        boolean allHeard = true;
        for (ClusterMember rival : rivals(primary)) {
            allHeard &= rival.contact().heardAtMs >= sinceMs;
            if (isAhead(rival)) {
                delayMs += REPLICA_RANK_DELAY_MS;
            }
        }
        return allHeard ? delayMs : delayMs + OFFSET_WAIT_MS;
    }

    boolean isAhead(ClusterMember rival) {
        int order = Long.compare(rival.contact().replicationOffset, role.advertisedOffset());
        return order > 0 || (order == 0 && rival.id().compareTo(context.myself().id()) < 0);
    }

    /**
     * How many failed shards go before this one. A voter has one vote in each epoch, so shards take turns to avoid
     * splitting the vote.
     */
    private long shardRank(ClusterMember primary) {
        Topology topology = context.topology();
        return Stream.concat(topology.failedVoters().stream(), topology.suspects().stream())
                .filter(other -> other.isVoter() && other.id().compareTo(primary.id()) < 0)
                .filter(other -> topology.replicasOf(other).stream().anyMatch(Candidacy::canStand))
                .count();
    }

    private static boolean canStand(ClusterMember replica) {
        return !replica.isFailedOrSuspected() && !replica.isNoFailover();
    }
}
