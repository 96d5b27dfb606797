package dev.redshank.rdb;

import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Writes and reads one type's values, for RDB files, replication, DUMP and RESTORE. */
public interface ValueCodec {
    /** The type byte under which {@link #write} writes this value. */
    int typeByte(Value value, RdbVersion version);

    /**
     * Writes the value without its type byte or key. It must change nothing, so expired fields are written too. A value
     * that can be large is written by adding a {@link ValueWriter} to the output.
     */
    void write(Value value, RdbOutput out);

    /** Whether the value is one of the {@link NewerValues}. */
    default boolean needsNewerFormat(Value value) {
        return false;
    }

    /** The oldest format that loses nothing of a value that needs no particular one. */
    default RdbVersion oldestLosslessVersion() {
        return RdbVersion.REDIS_10;
    }

    /** Whether this codec reads the type byte in the format with this number. */
    boolean reads(int typeByte, int version);

    /**
     * Builds a {@link Keyspace#detached} value, or returns null for an empty collection. The input may be hostile:
     * check everything that the type's code relies on, and throw {@link CorruptDataException}.
     */
    @Nullable
    Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException;
}
