package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.cluster.core.LocalData;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.feature.slotmigration.ShardRecords;
import dev.redshank.server.Node;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the protocol reads from the running node: its clock, its keys and its replication. */
final class NodeFacts implements ClusterClock, LocalData {
    private final Node node;
    private final ShardRecords notes;
    private final long originMs;

    NodeFacts(Node node, ShardRecords notes) {
        this.notes = notes;
        this.node = node;
        this.originMs = node.clock().unixMs() - node.clock().elapsedMs();
    }

    @Override
    public long nowMs() {
        return originMs + node.clock().elapsedMs();
    }

    @Override
    public long unixOffsetMs() {
        return node.clock().unixMicros() / 1000 - nowMs();
    }

    @Override
    public long replicationOffset() {
        return node.replication().history().offset();
    }

    @Override
    public boolean isReplicaDataComplete() {
        return node.replication().history().isRecording();
    }

    @Override
    public long changes() {
        return node.keyspace().changes();
    }

    @Override
    public boolean isAbandoned() {
        return node.replication().guard().isAbandoned();
    }

    @Override
    public boolean awaitsFullSync() {
        return node.replication().guard().awaitsFullSync();
    }

    @Override
    public boolean hasAppendOnlyFile() {
        return node.persistence().aof().isOn();
    }

    @Override
    public OptionalLong primarySilenceMs() {
        Upstream upstream = node.replication().upstream();
        return upstream == null ? OptionalLong.empty() : upstream.silenceMs();
    }

    @Override
    public long keyCount() {
        return node.keyspace().size();
    }

    @Override
    public long keyCount(int slot) {
        return node.keyspace().database(0).keysInSlot(slot);
    }

    @Override
    public List<Move> moves() {
        return notes.moves();
    }

    @Override
    public boolean areMovesSynced() {
        return notes.areSynced();
    }

    @Override
    public @Nullable QuorumRecord quorumRecord() {
        return notes.quorumRecord();
    }

    @Override
    public long committedOffset() {
        return node.commits().committedOffset();
    }

    @Override
    public boolean awaitsCommits() {
        return node.commits().awaitsReplicas();
    }

    @Override
    public boolean isWritable() {
        return !node.pauses().writesArePaused()
                && !node.replication().isReplica()
                && !node.persistence().loading().isActive();
    }
}
