package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Lzf;
import java.util.function.Consumer;

/** A string that is written when its turn comes, in chunks. It views the value's own bytes until they are about to change. */
public final class DeferredString implements ByteQueue.Part {
    private final RdbOutput format;
    private final Allocator allocator;
    private final Slice rest;
    private final Buffer copy;
    private boolean begun;
    private boolean borrowed = true;

    DeferredString(Slice bytes, RdbOutput format, Allocator allocator) {
        this.format = format;
        this.allocator = allocator;
        this.rest = bytes.part(0, bytes.length());
        this.copy = new Buffer(allocator);
    }

    /** Whether it still reads the value's own bytes. */
    boolean isBorrowed() {
        return borrowed;
    }

    /** Copies the bytes that have yet to be written, so that the original may change. */
    void detach() {
        if (borrowed) {
            borrowed = false;
            rest.view(copy.append(rest).contents(), 0, rest.length());
        }
    }

    @Override
    public boolean sendNext(Consumer<Slice> chunks) {
        if (begun) {
            int count = Math.min(rest.length(), ByteQueue.CHUNK_BYTES);
            chunks.accept(rest.part(0, count));
            rest.view(rest, count, rest.length() - count);
            return !rest.isEmpty();
        }
        begun = true;
        boolean isLong = rest.length() > Lzf.MAX_BYTES;
        try (ByteQueue start = new ByteQueue(allocator)) {
            if (isLong) {
                format.into(start).length(rest.length());
            } else {
                format.into(start).string(rest);
            }
            chunks.accept(start.tail().contents());
        }
        return isLong;
    }

    @Override
    public void close() {
        borrowed = false;
        copy.close();
    }
}
