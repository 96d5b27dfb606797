package dev.redshank.memory;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/** Bytes that wait to be sent, in order. Some may not exist yet: a {@link Part} makes them when its turn comes. */
public final class ByteQueue implements AutoCloseable {
    /** Bytes that are handed out a chunk at a time. */
    public interface Part extends AutoCloseable {
        /**
         * Does a short step, which gives the consumer a chunk or nothing, and returns whether more is left. A chunk is
         * valid only while the consumer runs.
         */
        boolean sendNext(Consumer<Slice> chunks);

        @Override
        void close();
    }

    /** About how many bytes one step hands out. */
    public static final int CHUNK_BYTES = 64 * 1024;

    private record Sealed(Buffer bytes) implements Part {
        @Override
        public boolean sendNext(Consumer<Slice> chunks) {
            int count = bytes.length() > 2 * CHUNK_BYTES ? CHUNK_BYTES : bytes.length();
            chunks.accept(bytes.contents().part(0, count));
            bytes.consume(count);
            return !bytes.isEmpty();
        }

        @Override
        public void close() {
            bytes.close();
        }
    }

    private final Allocator allocator;
    private final Queue<Part> parts = new ArrayDeque<>(1);
    private Buffer tail;

    public ByteQueue(Allocator allocator) {
        this.allocator = allocator;
        this.tail = new Buffer(allocator);
    }

    /** The buffer to append to. Any other call on this queue may replace it. */
    public Buffer tail() {
        return tail;
    }

    /** Appends a part, which the queue will close. */
    public void add(Part part) {
        seal();
        parts.add(part);
    }

    /** Starts a new tail if this one has grown long, so that no append has to move many bytes. */
    public void sealIfLong() {
        if (tail.length() >= CHUNK_BYTES) {
            seal();
        }
    }

    /** Whether anything comes before the tail. */
    public boolean hasParts() {
        return !parts.isEmpty();
    }

    public boolean isEmpty() {
        return parts.isEmpty() && tail.isEmpty();
    }

    /** As {@link Part#sendNext}. */
    public boolean sendNext(Consumer<Slice> chunks) {
        if (tail.length() > 2 * CHUNK_BYTES) {
            seal();
        }
        if (parts.isEmpty()) {
            chunks.accept(tail.contents());
            tail.truncate(0);
        } else if (!parts.element().sendNext(chunks)) {
            parts.remove().close();
        }
        return !isEmpty();
    }

    /** Drops the contents and frees their memory. The queue can be used again. */
    @Override
    public void close() {
        while (!parts.isEmpty()) {
            parts.remove().close();
        }
        tail.close();
    }

    private void seal() {
        if (!tail.isEmpty()) {
            parts.add(new Sealed(tail));
            tail = new Buffer(allocator);
        }
    }
}
