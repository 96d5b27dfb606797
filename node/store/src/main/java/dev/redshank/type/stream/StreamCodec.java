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
    /** This form adds the producers of idempotent XADD. */
    static final int WITH_PRODUCERS = 26;
    /** This form adds the entries that XNACK has released. */
    static final int WITH_RELEASED = 27;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return formIn(version);
    }

    static int formIn(RdbVersion version) {
        return switch (version) {
            case REDIS_10 -> WITH_COUNTERS;
            case REDIS_11, REDIS_12, VALKEY_80 -> WITH_ACTIVE_TIMES;
            case REDIS_14 -> WITH_RELEASED;
        };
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
        if (formIn(out.version()) == WITH_RELEASED) {
            writeProducers(stream.producers(), out);
        }
    }

    @Override
    public boolean needsNewerFormat(Value value) {
        return new StreamValue(value).isNewer();
    }

    /** An older format would lose the time at which each consumer was last active. */
    @Override
    public RdbVersion oldestLosslessVersion() {
        return RdbVersion.REDIS_11;
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == FIRST_FORM
                || typeByte == WITH_COUNTERS
                || typeByte == WITH_ACTIVE_TIMES
                || ((typeByte == WITH_PRODUCERS || typeByte == WITH_RELEASED) && !RdbVersion.isValkey(version));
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

    private static void writeProducers(Producers producers, RdbOutput out) {
        out.length(producers.durationSeconds());
        out.length(producers.maxIds());
        out.length(producers.activeCount());
        for (int i = 0; i < producers.size(); i++) {
            int ids = producers.idCount(i);
            if (ids > 0) {
                out.string(producers.name(i));
                out.length(ids);
                producers.forEachId(i, (id, entry) -> {
                    out.string(id);
                    writeId(entry, out);
                });
            }
        }
        out.length(producers.added());
        out.length(producers.duplicates());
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
