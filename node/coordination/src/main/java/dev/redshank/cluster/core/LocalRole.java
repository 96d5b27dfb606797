package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Changes this node's role, keeps replication pointed at its primary, and judges whether its data is a usable copy. */
public final class LocalRole {
    private final ClusterContext context;
    private @Nullable NodeAddress upstream;
    private boolean announcedCopy;
    private boolean linkIsStale;
    private boolean deposed;
    private boolean promotionIsForced;
    private long linkUpAtMs = Contact.NEVER;

    public LocalRole(ClusterContext context) {
        this.context = context;
    }

    /**
     * Becomes a replica. Data from another shard is abandoned, so this node has no copy until its first sync is done.
     */
    public void follow(ClusterMember primary, boolean sameShard) {
        Topology topology = context.topology();
        if (context.myself().isReplicaOf(primary)) {
            return;
        }
        context.log().notice("Becoming a replica of " + primary);
        if (!sameShard) {
            abandonData();
        } else if (context.myself().isPrimary()) {
            deposed = true;
            announcedCopy = false;
            linkUpAtMs = context.nowMs();
        }
        linkIsStale = true;
        if (!sameShard || !primary.contact().isRedshank) {
            // Close the open moves, because only a Redshank successor is sure to know of them and to say when they end.
            topology.slots().closeAllMoves();
        }
        topology.makeReplica(context.myself(), primary.id());
        context.announce();
    }

    /** Stops treating this replica's data as a copy of its shard's, so that any primary's data may replace it. */
    public void abandonData() {
        context.topology().setDataGeneration(context.topology().dataGeneration() + 1);
        announcedCopy = false;
        linkUpAtMs = Contact.NEVER;
        linkIsStale = true;
    }

    /** Marks the next promotion as one that an administrator has forced. */
    public void forcePromotion() {
        promotionIsForced = true;
    }

    /** Takes over the primary's slots under the given epoch. */
    public void replace(ClusterMember primary, long epoch) {
        Topology topology = context.topology();
        topology.makePrimary(context.myself());
        topology.slots().assignAll(topology.slots().claimedBy(primary), context.myself());
        context.myself().setConfigEpoch(epoch);
        context.announce();
    }

    /**
     * The offset that peers are told. A replica reports 0 exactly when it has no copy of its shard's data. One that is
     * out of sync reports 1, because its offset may belong to another history, so it should outrank only an empty node.
     */
    public long advertisedOffset() {
        long offset = context.data().replicationOffset();
        if (context.myself().isPrimary()) {
            return offset;
        }
        if (!context.data().isReplicaDataComplete() || context.data().isAbandoned()) {
            return 0;
        }
        return isOutOfSync() ? 1 : Math.max(1, offset);
    }

    /** Whether this replica has keys of its shard, but no offset that goes with them. */
    public boolean hasKeysWithoutOffset() {
        LocalData data = context.data();
        return !context.myself().isPrimary()
                && !data.isReplicaDataComplete()
                && !data.isAbandoned()
                && data.keyCount() > 0;
    }

    /** Whether this replica's data may have diverged from its primary's, rather than merely lagging behind it. */
    public boolean isOutOfSync() {
        return deposed || context.data().awaitsFullSync();
    }

    /**
     * Whether this replica has synced with its primary and not diverged since, so that their offsets can be compared.
     */
    public boolean hasPrimarysHistory() {
        return advertisedOffset() > 0
                && !linkIsStale
                && !isOutOfSync()
                && context.data().primarySilenceMs().isPresent();
    }

    /** How long this replica has been without its primary's stream. */
    public long dataAgeMs() {
        return context.elapsedMs(linkUpAtMs);
    }

    /** Brings replication in line with the topology, however the role or the primary's address came to change. */
    public void reconcile() {
        ClusterMember primary = context.myPrimary();
        if (primary == null) {
            if (upstream != null && context.myself().isPrimary()) {
                upstream = null;
                context.emit(new ClusterEffect.BecomePrimary(promotionIsForced));
            }
            promotionIsForced = false;
        } else if (primary.address().isKnown()
                && (linkIsStale || !primary.address().equals(upstream))) {
            upstream = primary.address();
            linkIsStale = false;
            context.emit(new ClusterEffect.ReplicateFrom());
        } else if (upstream == null) {
            upstream = NodeAddress.UNKNOWN;
        }
    }

    /** Notes the state of the replication link. Call it only when earlier effects have been carried out. */
    public void observe() {
        OptionalLong silenceMs = context.data().primarySilenceMs();
        announcedCopy &= !context.data().awaitsFullSync();
        if (context.myself().isPrimary() || linkIsStale || silenceMs.isEmpty()) {
            return;
        }
        linkUpAtMs = context.nowMs() - silenceMs.getAsLong();
        deposed = false;
        if (!announcedCopy && !context.data().awaitsFullSync()) {
            announcedCopy = true;
            context.announce();
        }
    }
}
