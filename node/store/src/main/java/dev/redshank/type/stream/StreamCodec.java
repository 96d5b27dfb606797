package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.io.IOException;

final class StreamCodec implements ValueCodec {
    static final int FIRST_FORM = 15;
    /** This form adds the first and the greatest deleted id, and the counts of entries added and read. */
    static final int WITH_COUNTERS = 19;
    /** This form adds each consumer's active time. */
    static final int WITH_ACTIVE_TIMES = 21;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return formIn(version);
    }

    static int formIn(RdbVersion version) {
        return version == RdbVersion.REDIS_10 ? WITH_COUNTERS : WITH_ACTIVE_TIMES;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        out.length(new StreamValue(value).nodeCount());
        out.add(new StreamNodesWriter(value, out));
        writeAfterNodes(value, out);
    }

    static void writeAfterNodes(Value value, RdbOutput out) {
        StreamValue stream = new StreamValue(value);
        out.length(stream.length());
        writeId(stream.lastId(), out);
        writeId(stream.firstId(), out);
        writeId(stream.maxDeletedId(), out);
        out.length(stream.entriesAdded());
        out.length(stream.groups().size());
        out.add(new GroupsWriter(value, out));
    }

    /** An older format would lose the time at which each consumer was last active. */
    @Override
    public RdbVersion oldestLosslessVersion() {
        return RdbVersion.REDIS_11;
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == FIRST_FORM || typeByte == WITH_COUNTERS || typeByte == WITH_ACTIVE_TIMES;
    }

    @Override
    public Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        Value value = keyspace.detached(key, StreamType.DEFINITION, StreamValue.ROOT_BYTES);
        new StreamReader(
                        typeByte,
                        in,
                        StreamValue.create(value),
                        keyspace.storage().scratch())
                .read();
        return value;
    }

    static void writeId(StreamId id, RdbOutput out) {
        out.length(id.ms());
        out.length(id.sequence());
    }

    /** Writes an id as sixteen big-endian bytes. */
    static void writeRawId(StreamId id, RdbOutput out) {
        out.fixedLong(Long.reverseBytes(id.ms()));
        out.fixedLong(Long.reverseBytes(id.sequence()));
    }
}
