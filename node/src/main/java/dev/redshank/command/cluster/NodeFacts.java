package dev.redshank.command.cluster;

import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.cluster.core.LocalData;
import dev.redshank.command.Node;
import dev.redshank.replication.Upstream;
import java.util.OptionalLong;

/** What the protocol reads from the running node: its clock, its keys and its replication. */
final class NodeFacts implements ClusterClock, LocalData {
    private final Node node;
    private final long originMs;

    NodeFacts(Node node) {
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
}
