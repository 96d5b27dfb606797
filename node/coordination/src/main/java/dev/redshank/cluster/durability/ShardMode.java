package dev.redshank.cluster.durability;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import java.util.List;

/** Whether this node is in durable mode. The mode belongs to the shard, and only its primary can end it. */
final class ShardMode {
    private final ClusterContext context;
    private final StoredShard stored;
    private final LocalCopy copy;

    /**
     * Whether sync-replicas was above 0 while this node was the primary. If so, a 0 now is an administrator's choice.
     */
    private boolean hadDirectiveAsPrimary;

    ShardMode(ClusterContext context, StoredShard stored, LocalCopy copy) {
        this.context = context;
        this.stored = stored;
        this.copy = copy;
        boolean hasPromised = !copy.promised().equals(Ballot.NONE);
        boolean mayHaveLed = hasPromised || (directive() > 0 && context.myself().isVoter());
        if (context.topology().durableShard() == null && mayHaveLed) {
            // In release 0.2.3 the directive alone decided the mode after a restart.
            stored.assumeWholeShard(hasPromised ? directive() : 0);
        }
    }

    boolean isOn() {
        return directive() > 0
                || (stored.syncReplicas() > 0 && !hadDirectiveAsPrimary)
                || (!context.myself().isPrimary() && !copy.quorums().isEmpty());
    }

    /**
     * Reconciles a primary's directive with the shard's stored value. A primary that lacks the directive takes the
     * stored value, and a leader stores its directive.
     */
    void keepAsPrimary(boolean leads) {
        if (directive() == 0) {
            context.log()
                    .warning("This shard is in durable mode, so this primary takes sync-replicas "
                            + stored.syncReplicas()
                            + ". Add that to its configuration, or end the mode with CONFIG SET sync-replicas 0");
            context.emit(new ClusterEffect.SetSyncReplicas(stored.syncReplicas()));
        } else {
            hadDirectiveAsPrimary = true;
            if (leads) {
                stored.setSyncReplicas(directive());
            }
        }
    }

    /** A new leader that lacks sync-replicas-zones takes it from the quorum that it inherits. */
    void keepZones() {
        List<Quorum> quorums = copy.quorums();
        if (!quorums.isEmpty()
                && quorums.getLast().hasZones()
                && !context.settings().needsTwoZones()) {
            context.log()
                    .warning("This shard's writes need two zones, so this primary takes sync-replicas-zones 2."
                            + " Add that to its configuration, or end it with CONFIG SET sync-replicas-zones 1");
            context.emit(new ClusterEffect.RequireTwoZones());
        }
    }

    /**
     * Takes the mode from the quorum record in a replica's data. A primary ends the mode with a record that has no
     * quorums, under a new ballot that it asks nobody to promise.
     */
    void followAsReplica() {
        hadDirectiveAsPrimary = false;
        QuorumRecord record = copy.quorumRecord();
        if (record == null) {
            return;
        }
        if (record.quorums().isEmpty() && record.ballot().isAbove(copy.promised())) {
            onEnded();
        } else if (!record.quorums().isEmpty() && record.ballot().equals(copy.promised())) {
            stored.setSyncReplicas(record.quorums().getLast().replicas());
        }
    }

    /** Stores the leader's sync-replicas. A leader of release 0.2.3 does not send its value, which then reads as 0. */
    void onLeader(int syncReplicas) {
        if (syncReplicas > 0) {
            stored.setSyncReplicas(syncReplicas);
        }
    }

    void onEnded() {
        stored.setSyncReplicas(0);
    }

    /** Whether the member could be a leader that counts this node's acknowledgements. */
    boolean mayBeLedBy(ClusterMember member) {
        return stored.syncReplicas() > 0 && stored.members().contains(member.id());
    }

    private int directive() {
        return context.settings().syncReplicas();
    }
}
