package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What this node's data is worth to its shard, and whom it has promised it to. */
public final class LocalCopy {
    private final ClusterContext context;
    private final Topology topology;
    private final LocalRole role;
    private final StoredShard stored;

    /** The primary that this replica may copy, having promised nobody else since it led. */
    private @Nullable NodeId permitted;

    /** A position that a leader had reached during this process's life. What was acknowledged before is below it. */
    private @Nullable LogPosition recoveryPoint;

    private NodeId recoveryShard;

    LocalCopy(ClusterContext context, LocalRole role, StoredShard stored) {
        this.stored = stored;
        this.context = context;
        this.topology = context.topology();
        this.role = role;
        this.recoveryShard = context.myself().shardId();
    }

    /** Null if the data has none, is another shard's, or has been dropped. */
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

    public LogPosition position() {
        QuorumRecord record = quorumRecord();
        if (record == null) {
            return new LogPosition(Ballot.NONE, role.advertisedOffset());
        }
        return new LogPosition(
                record.term(),
                role.hasKeysWithoutOffset()
                        ? LogPosition.UNKNOWN_OFFSET
                        : context.data().replicationOffset());
    }

    /** Whether the other copy may have a write that this one lacks. Offsets from before {@code turnsModeOn} say nothing. */
    boolean isBehind(LogPosition other, boolean turnsModeOn) {
        LogPosition mine = position();
        // A replica's AOF from release 0.2.3 has no offset after a crash. The AOF of the leader that fed it has all it
        // has.
        boolean wroteIt = !other.isOffsetKnown()
                && other.term().proposer().equals(context.myself().id())
                && context.data().hasAppendOnlyFile();
        return (turnsModeOn || wroteIt) ? other.term().isAbove(mine.term()) : other.isAheadOf(mine);
    }

    /** Whether it still has all that it ever acknowledged. A restart may have lost some, until it has caught up. */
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

    /** Returns whether the promise stands. From then on no earlier leader gets an acknowledgement. */
    boolean promise(Ballot ballot) {
        if (ballot.isAbove(promised())) {
            topology.promise(ballot);
            permitted = ballot.proposer().equals(permitted) ? permitted : null;
        }
        return ballot.equals(promised());
    }

    /** The promised node leads, and has come this far. It may be this one. */
    void onLeader(LogPosition leaderPosition) {
        permitted = promised().proposer();
        if (!hasRecoveryPoint() || permitted.equals(context.myself().id())) {
            recoveryPoint = leaderPosition;
            recoveryShard = context.myself().shardId();
        }
    }

    /** For a primary that is not in durable mode. */
    void permit(Member primary) {
        permitted = primary.id();
    }

    boolean mayFollow(Member primary) {
        return promised().equals(Ballot.NONE) || primary.id().equals(permitted);
    }

    Body.PaxosMessage message(Body.PaxosMessage.Kind kind) {
        return new Body.PaxosMessage(kind, stored.get(), promised(), position(), isCaughtUp());
    }
}
