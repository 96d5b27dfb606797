package dev.redshank.feature.replication;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The latest part of the replication stream. Every replica reads it at its own offset, so it is held only once. */
final class Backlog {
    private static final int CHUNK_BYTES = 16 * 1024 - Long.BYTES;

    private final Allocator allocator;
    private final Slice part = new Slice();

    /** Chunk number n of the stream is at index n modulo the length. */
    private @Nullable Buffer[] ring = new Buffer[16];

    private final long origin;
    private long firstChunk;
    private long end;

    /** Starts empty, at this offset of the stream. */
    Backlog(Allocator allocator, long offset) {
        this.allocator = allocator;
        this.origin = offset;
        this.end = offset;
    }

    /** The offset of the oldest byte that is held, counted from 0. */
    long start() {
        return origin + firstChunk * CHUNK_BYTES;
    }

    long length() {
        return end - start();
    }

    void append(Slice bytes) {
        for (int done = 0; done < bytes.length(); ) {
            int used = (int) ((end - origin) % CHUNK_BYTES);
            Buffer chunk = used == 0 ? addChunk() : chunkAt(end);
            int count = Math.min(bytes.length() - done, CHUNK_BYTES - used);
            chunk.contents().put(used, part.view(bytes, done, count));
            done += count;
            end += count;
        }
    }

    /** Returns some bytes from this offset up to the limit, valid until the next call. The range must not be empty. */
    Slice read(long offset, long limit) {
        int within = (int) ((offset - origin) % CHUNK_BYTES);
        return part.view(chunkAt(offset).contents(), within, (int) Math.min(CHUNK_BYTES - within, limit - offset));
    }

    /** Frees whole chunks before this offset. */
    void trimTo(long offset) {
        while (start() + CHUNK_BYTES <= offset) {
            dropFirstChunk();
        }
    }

    void close() {
        while (start() < end) {
            dropFirstChunk();
        }
    }

    private void dropFirstChunk() {
        chunkAt(start()).close();
        ring[(int) (firstChunk++ % ring.length)] = null;
    }

    private Buffer chunkAt(long offset) {
        return Objects.requireNonNull(ring[(int) ((offset - origin) / CHUNK_BYTES % ring.length)]);
    }

    private Buffer addChunk() {
        long number = (end - origin) / CHUNK_BYTES;
        if (number - firstChunk == ring.length) {
            @Nullable Buffer[] wider = new Buffer[ring.length * 2];
            for (long n = firstChunk; n < number; n++) {
                wider[(int) (n % wider.length)] = ring[(int) (n % ring.length)];
            }
            ring = wider;
        }
        Buffer chunk = new Buffer(allocator);
        chunk.extend(CHUNK_BYTES);
        ring[(int) (number % ring.length)] = chunk;
        return chunk;
    }
}
