package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.cluster.core.LocalData;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.feature.slotmigration.ShardRecords;
import dev.redshank.platform.Clock;
import dev.redshank.store.Keyspace;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the protocol reads from the running node: its clock, its keys and its replication. */
public final class LocalNodeState implements ClusterClock, LocalData {
    private final AppendOnlyFile aof;
    private final Loading loading;
    private final Keyspace keyspace;
    private final Pauses pauses;
    private final Replication replication;
    private final Commits commits;
    private final Clock clock;
    private final ShardRecords records;
    private final long originMs;

    public LocalNodeState(
            ShardRecords records,
            AppendOnlyFile aof,
            Loading loading,
            Keyspace keyspace,
            Pauses pauses,
            Replication replication,
            Commits commits,
            Clock clock) {
        this.aof = aof;
        this.loading = loading;
        this.keyspace = keyspace;
        this.pauses = pauses;
        this.replication = replication;
        this.commits = commits;
        this.clock = clock;
        this.records = records;
        this.originMs = clock.unixMs() - clock.elapsedMs();
    }

    @Override
    public long nowMs() {
        return originMs + clock.elapsedMs();
    }

    /** The two clocks are rounded apart, so a difference of a millisecond would only make reported times flicker. */
    @Override
    public long unixOffsetMs() {
        long offsetMs = clock.unixMicros() / 1000 - nowMs();
        return Math.abs(offsetMs) <= 1 ? 0 : offsetMs;
    }

    @Override
    public long replicationOffset() {
        return replication.history().offset();
    }

    @Override
    public boolean isReplicaDataComplete() {
        return replication.history().isRecording();
    }

    @Override
    public long changes() {
        return keyspace.changes();
    }

    @Override
    public boolean isAbandoned() {
        return replication.guard().isAbandoned();
    }

    @Override
    public boolean awaitsFullSync() {
        return replication.guard().awaitsFullSync();
    }

    @Override
    public boolean hasAppendOnlyFile() {
        return aof.isOn();
    }

    @Override
    public OptionalLong primarySilenceMs() {
        Upstream upstream = replication.upstream();
        return upstream == null ? OptionalLong.empty() : upstream.silenceMs();
    }

    @Override
    public long keyCount() {
        return keyspace.size();
    }

    @Override
    public long keyCount(int slot) {
        return keyspace.keysInSlot(slot);
    }

    @Override
    public List<Move> moves() {
        return records.moves();
    }

    @Override
    public boolean areMovesSynced() {
        return records.areSynced();
    }

    @Override
    public @Nullable QuorumRecord quorumRecord() {
        return records.quorumRecord();
    }

    @Override
    public long committedOffset() {
        return commits.committedOffset();
    }

    @Override
    public long acknowledgedOffset(NodeId replica) {
        return commits.acknowledgedOffset(replica);
    }

    @Override
    public boolean awaitsCommits() {
        return commits.awaitsReplicas();
    }

    @Override
    public boolean isWritable() {
        return !pauses.writesArePaused() && !replication.isReplica() && !loading.isActive();
    }
}
