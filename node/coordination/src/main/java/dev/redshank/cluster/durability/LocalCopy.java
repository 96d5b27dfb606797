package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** This node's state as an acceptor: the ballot that it has promised, and how far its copy of the data has come. */
public final class LocalCopy {
    private final ClusterContext context;
    private final Topology topology;
    private final LocalRole role;
    private final StoredShard stored;

    /** The primary that this replica may copy. A promise to any other proposer clears it. */
    private @Nullable NodeId permitted;

    /**
     * A position that a leader has reached since this process started. Everything that this node acknowledged before
     * its restart is at or below it, so a copy that reaches it has recovered all of that.
     */
    private @Nullable LogPosition recoveryPoint;

    private NodeId recoveryShard;

    LocalCopy(ClusterContext context, LocalRole role, StoredShard stored) {
        this.stored = stored;
        this.context = context;
        this.topology = context.topology();
        this.role = role;
        this.recoveryShard = context.myself().shardId();
    }

    /** The data's quorum record, or null if it has none, the record is another shard's, or the data is abandoned. */
    @Nullable
    QuorumRecord quorumRecord() {
        QuorumRecord record = context.data().quorumRecord();
        if (record == null || !record.shard().equals(context.myself().shardId())) {
            return null;
        }
        boolean hasData = context.myself().isPrimary() || role.advertisedOffset() > 0 || role.hasKeysWithoutOffset();
        return hasData ? record : null;
    }

    public List<Quorum> quorums() {
        QuorumRecord record = quorumRecord();
        return record == null ? List.of() : record.quorums();
    }

    /** Whether the data was written in durable mode, in whichever shard, and so may hold writes that never commit. */
    public boolean wasWrittenInDurableMode() {
        QuorumRecord record = context.data().quorumRecord();
        return record != null && !record.quorums().isEmpty();
    }

    public LogPosition position() {
        QuorumRecord record = quorumRecord();
        if (record == null) {
            return new LogPosition(Ballot.NONE, role.advertisedOffset());
        }
        return new LogPosition(
                record.ballot(),
                role.hasKeysWithoutOffset()
                        ? LogPosition.UNKNOWN_OFFSET
                        : context.data().replicationOffset());
    }

    /**
     * Whether the other copy may have a write that this one lacks. If this node {@code turnsModeOn}, only ballots are
     * compared, because offsets from the time without the mode prove nothing.
     */
    boolean isBehind(LogPosition other, boolean turnsModeOn) {
        LogPosition mine = position();
        // A replica's AOF from release 0.2.3 has no offset after a crash. If this node was the leader that fed it, this
        // node's own AOF holds everything that the replica has.
        boolean wroteIt = !other.isOffsetKnown()
                && other.ballot().proposer().equals(context.myself().id())
                && context.data().hasAppendOnlyFile();
        return (turnsModeOn || wroteIt) ? other.ballot().isAbove(mine.ballot()) : other.isAheadOf(mine);
    }

    /**
     * Whether this node still has every write that it ever acknowledged. A restart may have lost some, so this is false
     * until the copy reaches the recovery point.
     */
    public boolean isCaughtUp() {
        LogPosition mine = position();
        return recoveryPoint != null && hasRecoveryPoint() && mine.isOffsetKnown() && !recoveryPoint.isAheadOf(mine);
    }

    boolean hasRecoveryPoint() {
        return recoveryPoint != null && recoveryShard.equals(context.myself().shardId());
    }

    Ballot promised() {
        return topology.promised();
    }

    /**
     * Promises the ballot unless a higher one is promised, and returns whether it is now the promised one. From then on
     * this node acknowledges no write of a leader with a lower ballot.
     */
    boolean promise(Ballot ballot) {
        if (ballot.isAbove(promised())) {
            topology.promise(ballot);
            permitted = ballot.proposer().equals(permitted) ? permitted : null;
        }
        return ballot.equals(promised());
    }

    /** Notes that the proposer of the promised ballot, which may be this node, leads and has reached this position. */
    void onLeader(LogPosition leaderPosition) {
        permitted = promised().proposer();
        if (!hasRecoveryPoint() || permitted.equals(context.myself().id())) {
            recoveryPoint = leaderPosition;
            recoveryShard = context.myself().shardId();
        }
    }

    /** Lets this replica copy a primary that is not in durable mode. */
    void permit(ClusterMember primary) {
        permitted = primary.id();
    }

    boolean mayFollow(ClusterMember primary) {
        return promised().equals(Ballot.NONE) || primary.id().equals(permitted);
    }

    Body.PaxosMessage message(Body.PaxosMessage.Kind kind) {
        return new Body.PaxosMessage(
                kind,
                stored.get(),
                promised(),
                position(),
                isCaughtUp(),
                context.settings().zone());
    }
}
