package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.LocalData;
import java.util.BitSet;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A node's keys, reduced to an offset and the slots that hold any. They are lost when its process ends. */
final class SimData implements LocalData {
    final BitSet slotsWithKeys = new BitSet();
    long offset;
    boolean linkUp;
    boolean writesPaused;

    @Nullable
    String upstreamIp;

    void copyFrom(SimData primary) {
        offset = primary.offset;
        slotsWithKeys.clear();
        slotsWithKeys.or(primary.slotsWithKeys);
    }

    void replicateFrom(@Nullable String ip) {
        upstreamIp = ip;
        linkUp = false;
    }

    @Override
    public long replicationOffset() {
        return offset;
    }

    @Override
    public boolean isReplicaDataComplete() {
        return linkUp || offset > 0;
    }

    @Override
    public OptionalLong primarySilenceMs() {
        return linkUp ? OptionalLong.of(0) : OptionalLong.empty();
    }

    @Override
    public long keyCount() {
        return slotsWithKeys.cardinality();
    }

    @Override
    public long keyCount(int slot) {
        return slotsWithKeys.get(slot) ? 1 : 0;
    }
}
