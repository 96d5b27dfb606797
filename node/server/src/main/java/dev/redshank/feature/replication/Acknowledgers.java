package dev.redshank.feature.replication;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.persistence.AppendOnlyFile;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The replicas whose acknowledgements count in durable mode: in a cluster those of the quorum record, otherwise any. */
public final class Acknowledgers {
    /** Why a primary cannot have writes acknowledged now. The name appears in INFO. */
    enum Obstacle {
        TOO_FEW_REPLICAS("Fewer replicas than sync-replicas are in sync"),
        TOO_FEW_ZONES("The members that are in sync are not known to be in two zones, as sync-replicas-zones asks"),
        NOT_LEADING("This primary has yet to confirm with its replicas that it has every acknowledged write"),
        FOREIGN_REPLICA("A replica is not Redshank 0.2.0 or later, so this shard cannot keep the promise of"
                + " sync-replicas. Remove it, or set cluster-replica-no-failover there"),
        STALLED("The replicas, or with appendfsync always this primary's disk, have confirmed nothing within"
                + " sync-replicas-timeout");

        final String text;

        Obstacle(String text) {
            this.text = text;
        }
    }

    private final LateBound<ReplicationPolicy> policy;
    private final Replicas replicas;
    private final ServerSettings serverSettings;
    private final ReplicationSettings replicationSettings;
    private final AppendOnlyFile aof;

    public Acknowledgers(
            LateBound<ReplicationPolicy> policy,
            Replicas replicas,
            ServerSettings serverSettings,
            ReplicationSettings replicationSettings,
            AppendOnlyFile aof) {
        this.policy = policy;
        this.replicas = replicas;
        this.serverSettings = serverSettings;
        this.replicationSettings = replicationSettings;
        this.aof = aof;
    }

    /** The highest offset that enough replicas have acknowledged, or {@link LeaderState#NOTHING}. */
    long committedOffset() {
        return quorumOffset(this::countedOffsetOf);
    }

    long offsetOf(NodeId member) {
        return highestOf(member, this::countedOffsetOf);
    }

    @Nullable
    Obstacle obstacle() {
        Leadership leadership = policy.get().leadership();
        if (serverSettings.isCluster()) {
            LeaderState leader = leadership == null ? null : leadership.leaderState();
            if (leadership != null && leadership.foreignReplica().isPresent()) {
                return Obstacle.FOREIGN_REPLICA;
            }
            if (leader == null || !leader.hasQuorum()) {
                return leader == null ? Obstacle.NOT_LEADING : shortage(leader);
            }
        }
        return areEnoughInSync() ? null : shortage(leader());
    }

    /** Whether the replicas that follow this primary now can commit under its present quorum. */
    boolean areEnoughInSync() {
        return quorumOffset(replica -> isInSync(replica) ? Long.MAX_VALUE : LeaderState.NOTHING) >= 0;
    }

    /** Whether enough of the shard is up that an obstacle is likely to be brief, as it is just after a failover. */
    boolean areEnoughReachable() {
        return policy.get().topology().stream()
                        .flatMap(
                                topology -> topology.membersOf(topology.myself().shardId()).stream())
                        .filter(peer -> peer.contact().isConnected() && !peer.isSuspected())
                        .count()
                >= wanted();
    }

    /**
     * Whether this leader has never had a quorum. It has then acknowledged nothing in durable mode, and so holds no
     * reply back.
     */
    boolean hasNeverHadQuorum() {
        LeaderState leader = leader();
        return leader != null && !leader.hasAnyQuorum();
    }

    private Obstacle shortage(@Nullable LeaderState leader) {
        boolean zonesMatter = replicationSettings.needsTwoZones() || (leader != null && leader.hasZones());
        return zonesMatter && replicas.countOnline(this::isInSync) >= wanted()
                ? Obstacle.TOO_FEW_ZONES
                : Obstacle.TOO_FEW_REPLICAS;
    }

    private boolean isInSync(Replica replica) {
        return offsetOf(replica) != LeaderState.NOTHING;
    }

    private long quorumOffset(ToLongFunction<Replica> offsets) {
        if (!serverSettings.isCluster()) {
            long[] sorted = replicas.all().stream().mapToLong(offsets).sorted().toArray();
            return sorted.length < wanted() ? LeaderState.NOTHING : sorted[sorted.length - wanted()];
        }
        LeaderState leader = leader();
        return leader == null ? LeaderState.NOTHING : leader.committedOffset(id -> highestOf(id, offsets));
    }

    private long highestOf(NodeId member, ToLongFunction<Replica> offsets) {
        long offset = LeaderState.NOTHING;
        for (Replica replica : replicas.all()) {
            if (replica.options().clusterNodeId.equals(member.text())) {
                offset = Math.max(offset, offsets.applyAsLong(replica));
            }
        }
        return offset;
    }

    /** The primary is one of a write's N + 1 copies, so when every write is synced its own disk must have it too. */
    private long countedOffsetOf(Replica replica) {
        return aof.syncsEveryWrite() ? Math.min(aof.syncedStreamOffset(), offsetOf(replica)) : offsetOf(replica);
    }

    /** A tool that follows the stream announces no port. It cannot take over, so its acknowledgements do not count. */
    private long offsetOf(Replica replica) {
        if (replica.state() != Replica.State.ONLINE
                || !replica.hasAcknowledged(0)
                || replica.address().port() == 0) {
            return LeaderState.NOTHING;
        }
        return aof.syncsEveryWrite() ? replica.fsyncedOffset() : replica.ackedOffset();
    }

    private @Nullable LeaderState leader() {
        Leadership leadership = policy.get().leadership();
        return leadership == null ? null : leadership.leaderState();
    }

    private int wanted() {
        return replicationSettings.syncReplicas.get();
    }
}
