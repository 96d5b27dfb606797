package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Changes this node's role, keeps replication pointed at its primary, and knows what its data is worth. */
public final class LocalRole {
    private final Context context;
    private @Nullable NodeAddress upstream;
    private boolean holdsShardData;
    private boolean linkIsStale;
    private long linkUpAtMs = Contact.NEVER;

    public LocalRole(Context context) {
        this.context = context;
        this.holdsShardData = context.myself().isPrimary() || context.data().isReplicaDataComplete();
    }

    /** Becomes a replica. Data of another shard counts for nothing until the first sync is done. */
    public void follow(Member primary, boolean sameShard) {
        Topology topology = context.topology();
        if (context.myself().isReplicaOf(primary)) {
            return;
        }
        context.log().notice("Becoming a replica of " + primary);
        if (!sameShard) {
            holdsShardData = false;
            linkUpAtMs = Contact.NEVER;
        } else if (context.myself().isPrimary()) {
            linkUpAtMs = context.nowMs();
        }
        linkIsStale = true;
        topology.slots().closeAllMoves();
        topology.makeReplica(context.myself(), primary.id());
        context.announce();
    }

    /** Takes over the primary's slots under the given epoch. */
    public void replace(Member primary, long epoch) {
        Topology topology = context.topology();
        topology.makePrimary(context.myself());
        topology.slots().assignAll(topology.slots().claimedBy(primary), context.myself());
        context.myself().setConfigEpoch(epoch);
        holdsShardData = true;
        context.announce();
    }

    /** The offset that peers are told. A replica says 0 exactly when it has no copy of its shard's data. */
    public long advertisedOffset() {
        long offset = context.data().replicationOffset();
        if (context.myself().isPrimary()) {
            return offset;
        }
        return holdsShardData && context.data().isReplicaDataComplete() ? Math.max(1, offset) : 0;
    }

    /** How long this replica has been without its primary's stream. */
    public long dataAgeMs() {
        return context.elapsedMs(linkUpAtMs);
    }

    /** Brings replication in line with the topology, however the role or the primary's address came to change. */
    public void reconcile() {
        Member primary = context.myPrimary();
        if (primary == null) {
            if (upstream != null && context.myself().isPrimary()) {
                upstream = null;
                context.emit(new Effect.BecomePrimary());
            }
        } else if (primary.address().isKnown()
                && (linkIsStale || !primary.address().equals(upstream))) {
            upstream = primary.address();
            linkIsStale = false;
            context.emit(new Effect.ReplicateFrom(upstream.ip(), upstream.port()));
        } else if (upstream == null) {
            upstream = NodeAddress.UNKNOWN;
        }
    }

    /** Notes the state of the replication link. Call it only when earlier effects have been carried out. */
    public void observe() {
        OptionalLong silenceMs = context.data().primarySilenceMs();
        if (context.myself().isPrimary() || linkIsStale || silenceMs.isEmpty()) {
            return;
        }
        linkUpAtMs = context.nowMs() - silenceMs.getAsLong();
        if (!holdsShardData) {
            holdsShardData = true;
            context.announce();
        }
    }
}
