package dev.redshank.cluster.durability;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.Member;

/** Whether this node is in durable mode. The mode belongs to the shard, and only its primary can end it. */
final class ShardMode {
    private final ClusterContext context;
    private final StoredShard stored;
    private final LocalCopy copy;

    /** The directive has been set while this node was the primary, so a 0 there is an administrator's choice. */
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

    /** For a primary in the mode. One that lacks the directive takes the shard's value, and a leader's becomes the shard's. */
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

    /** For a replica. Its primary ends the mode with a charter under a ballot that it asks nobody to promise. */
    void followAsReplica() {
        hadDirectiveAsPrimary = false;
        QuorumRecord record = copy.quorumRecord();
        if (record == null) {
            return;
        }
        if (record.quorums().isEmpty() && record.term().isAbove(copy.promised())) {
            onEnded();
        } else if (!record.quorums().isEmpty() && record.term().equals(copy.promised())) {
            stored.setSyncReplicas(record.quorums().getLast().replicas());
        }
    }

    /** A leader of release 0.2.3 does not tell its value, and gives 0. */
    void onLeader(int syncReplicas) {
        if (syncReplicas > 0) {
            stored.setSyncReplicas(syncReplicas);
        }
    }

    void onEnded() {
        stored.setSyncReplicas(0);
    }

    /** Whether acknowledgements that this node sends to the member could count. */
    boolean mayBeLedBy(Member member) {
        return stored.syncReplicas() > 0 && stored.members().contains(member.id());
    }

    private int directive() {
        return context.settings().syncReplicas();
    }
}
