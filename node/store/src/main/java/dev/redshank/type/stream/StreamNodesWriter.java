package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.DeferredString;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.ValueWriter;
import dev.redshank.store.Value;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes a stream's nodes in order. A node that is about to change is copied, if its turn has yet to come. */
final class StreamNodesWriter extends ValueWriter {
    private final StreamId last;

    /** The nodes that have changed, as they were. One that did not exist has no bytes. */
    private final TreeMap<StreamId, Optional<DeferredString>> changed = new TreeMap<>();

    private long unwritten;
    private @Nullable StreamId passed;

    StreamNodesWriter(Value value, RdbOutput format) {
        super(value, format);
        IdTree index = new StreamValue(value).index();
        this.unwritten = index.size();
        this.last = unwritten == 0 ? StreamId.MIN : StreamId.at(index.last());
    }

    void beforeChange(StreamId id) {
        if (unwritten > 0 && (passed == null || id.isAfter(passed)) && !id.isAfter(last)) {
            changed.computeIfAbsent(id, _ -> {
                long record = new StreamValue(value()).index().find(id);
                return record == 0 ? Optional.empty() : Optional.of(copyOf(listpackOf(record)));
            });
        }
        detach(id.hashCode());
    }

    @Override
    protected boolean writeSlice() {
        if (unwritten == 0) {
            return false;
        }
        IdTree index = new StreamValue(value()).index();
        long record = passed == null ? index.ceiling(StreamId.MIN) : index.after(passed);
        if (record != 0 && (changed.isEmpty() || changed.firstKey().isAfter(StreamId.at(record)))) {
            StreamId id = StreamId.at(record);
            passed = id;
            begin(id);
            writeString(listpackOf(record), id::hashCode);
        } else {
            StreamId id = changed.firstKey();
            passed = id;
            changed.pollFirstEntry().getValue().ifPresent(listpack -> {
                begin(id);
                out.add(listpack);
            });
        }
        return unwritten > 0;
    }

    @Override
    public void close() {
        changed.values().forEach(listpack -> listpack.ifPresent(DeferredString::close));
        super.close();
    }

    private void begin(StreamId id) {
        unwritten--;
        out.length(StreamId.BYTES);
        StreamCodec.writeRawId(id, out);
    }

    private Slice listpackOf(long record) {
        return new StreamNode(value().storage()).chunkOf(record).payload();
    }
}
