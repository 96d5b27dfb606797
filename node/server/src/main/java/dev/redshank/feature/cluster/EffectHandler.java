package dev.redshank.feature.cluster;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.feature.slotmigration.ShardRecords;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.store.Database;
import java.util.Map;
import java.util.Optional;

/** Carries out the effects of the protocol that concern this node's data and its replication. */
public final class EffectHandler {
    private final ClusterProtocol protocol;
    private final PrimaryFollower follower;
    private final SlotDropper dropper;
    private final ShardRecords records;
    private final AtomicMoves moves;
    private final Database database;
    private final ReplicationSettings replicationSettings;
    private final PubSub pubSub;
    private final Tracking tracking;
    private final Replication replication;
    private boolean handingOver;

    public EffectHandler(
            ClusterProtocol protocol,
            PrimaryFollower follower,
            SlotDropper dropper,
            ShardRecords records,
            AtomicMoves moves,
            Database database,
            ReplicationSettings replicationSettings,
            PubSub pubSub,
            Tracking tracking,
            Replication replication) {
        this.protocol = protocol;
        this.follower = follower;
        this.dropper = dropper;
        this.records = records;
        this.moves = moves;
        this.database = database;
        this.replicationSettings = replicationSettings;
        this.pubSub = pubSub;
        this.tracking = tracking;
        this.replication = replication;
    }

    /** Whether the protocol has paused writes, so that a replica can catch up and take over. */
    boolean isHandingOver() {
        return handingOver;
    }

    void perform(ClusterEffect effect) {
        switch (effect) {
            case ClusterEffect.ReplicateFrom _ -> {
                dropper.cancel();
                follower.follow();
            }
            case ClusterEffect.BecomePrimary(boolean forced) -> replication.becomePrimary(forced);
            case ClusterEffect.SetSyncReplicas(int count) -> replicationSettings.syncReplicas.set(count);
            case ClusterEffect.RequireTwoZones _ -> replicationSettings.syncReplicasZones.set(2);
            case ClusterEffect.PauseWrites _ -> handingOver = true;
            case ClusterEffect.ResumeWrites _ -> handingOver = false;
            case ClusterEffect.DropSlot(int slot) -> dropper.drop(slot);
            case ClusterEffect.DropAllKeys _ -> {
                replication.breakHistory();
                database.setAuxFields(Map.of());
                database.keyspace().databases().forEach(each -> each.flush(true));
                tracking.invalidateAll();
            }
            case ClusterEffect.RecordMove(Move move) -> records.record(move);
            case ClusterEffect.RecordQuorums(QuorumRecord quorums) -> {
                Optional<LeaderState> leader =
                        Optional.ofNullable(protocol.leadership().leaderState());
                records.record(quorums, () -> leader.ifPresent(LeaderState::onRecorded));
                moves.reviewAfter(0);
            }
            case ClusterEffect.EraseMove(NodeId id) -> records.erase(id);
            case ClusterEffect.Deliver(Body.Publish publish) ->
                pubSub.deliverFromOutside(publish.channel(), publish.payload(), publish.sharded());
            case ClusterEffect.Send _, ClusterEffect.Dial _, ClusterEffect.Close _ ->
                throw new IllegalArgumentException("not for the node: " + effect);
        }
    }
}
