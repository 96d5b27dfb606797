package dev.redshank.type.list;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Chunk;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.Lzf;
import org.jspecify.annotations.Nullable;

/**
 * A reusable view of a {@link Chunk} in compressed form. The block is compressed length (4), listpack length (4),
 * elements (4), LZF bytes. Its cell holds the block's address plus one, which tells it from a plain chunk.
 */
final class CompressedChunk {
    private static final int LENGTH = 0;
    private static final int PACK_BYTES = 4;
    private static final int ELEMENTS = 8;
    private static final int DATA = 12;
    private static final long TAG = 1;

    private final Allocator allocator;
    private final Scratch scratch;
    private final Chunk plain;
    private final Slice decoded = new Slice();
    private final Listpack reader;
    private @Nullable Slice buffer;
    private long cell;

    CompressedChunk(Allocator allocator, Scratch scratch) {
        this.allocator = allocator;
        this.scratch = scratch;
        this.plain = new Chunk(allocator, scratch);
        this.reader = Listpack.reading(decoded, scratch);
    }

    static boolean isIn(long cell) {
        return (Memory.getLong(cell) & TAG) != 0;
    }

    CompressedChunk at(long newCell) {
        cell = newCell;
        plain.at(newCell);
        return this;
    }

    /** Replaces the plain chunk in the cell, unless compression is not worth it. */
    void compress() {
        int length = Lzf.compress(plain.payload());
        if (length < 0) {
            return;
        }
        long block = allocator.allocate(DATA + (long) length);
        Memory.putInt(block + LENGTH, length);
        Memory.putInt(block + PACK_BYTES, plain.payload().length());
        Memory.putInt(block + ELEMENTS, plain.pack().size());
        plain.free();
        Memory.putLong(cell, block + TAG);
        Lzf.copyCompressed(data());
    }

    /** Puts the plain chunk back in the cell. */
    void expand() {
        int mark = scratch.mark();
        Slice bytes = scratch.allocate(packBytes());
        decodeInto(bytes);
        free();
        plain.create(bytes);
        scratch.releaseTo(mark);
    }

    /** Expands the chunk into a temporary listpack, which is valid until the next call. */
    Listpack read() {
        if (buffer == null || buffer.length() < packBytes()) {
            buffer = scratch.allocate(2 * packBytes());
        }
        decodeInto(decoded.view(buffer, 0, packBytes()));
        return reader;
    }

    int elements() {
        return field(ELEMENTS);
    }

    int packBytes() {
        return field(PACK_BYTES);
    }

    long footprint() {
        return Allocator.footprint(DATA + (long) field(LENGTH));
    }

    void compact(Mover mover) {
        Memory.putLong(cell, mover.offer(block(), DATA + (long) field(LENGTH)) + TAG);
    }

    void free() {
        allocator.free(block(), DATA + (long) field(LENGTH));
    }

    private void decodeInto(Slice target) {
        if (!Lzf.decompress(data(), target)) {
            throw new IllegalStateException("a compressed list chunk is damaged");
        }
    }

    private Slice data() {
        return new Slice().pointAt(block() + DATA, field(LENGTH));
    }

    private long block() {
        return Memory.getLong(cell) - TAG;
    }

    private int field(int offset) {
        return Memory.getInt(block() + offset);
    }
}
