package dev.redshank.type.stream;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Value;
import java.io.IOException;

/** A stream's counters and consumer groups, as the DUMP payload of a stream with no nodes. Only Redshank reads it. */
public final class GroupsPayload {

    private GroupsPayload() {}

    /** Serialises all of a stream but its entries. */
    public static void write(Value stream, Buffer payload) {
        RdbVersion version = new StreamValue(stream).isNewer() ? RdbVersion.REDIS_14 : RdbVersion.REDIS_11;
        Dump.writeRecords(version, false, payload, stream.storage(), out -> {
            out.length(0);
            StreamCodec.writeAfterNodes(stream, out);
        });
    }

    /** Completes a stream that has its entries and nothing else, from what {@link #write} wrote. */
    public static void read(Slice payload, StreamValue stream, OffHeapStorage storage) throws IOException {
        if (!Dump.hasValidFooter(payload)) {
            throw new CorruptDataException("its version or checksum is wrong");
        }
        try (RdbInput in = Dump.open(payload, storage.allocator(), Long.MAX_VALUE)) {
            int form = in.version() == RdbVersion.REDIS_14.number()
                    ? StreamCodec.WITH_RELEASED
                    : StreamCodec.WITH_ACTIVE_TIMES;
            new StreamReader(form, in, stream, storage.scratch()).read();
        }
    }
}
