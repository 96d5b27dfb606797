package dev.redshank.lua;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import java.lang.foreign.MemorySegment;

/** An off-heap buffer in which a library function builds its result. It can grow to Lua's memory limit. */
final class ResultBuffer implements AutoCloseable {
    private final Buffer buffer;
    private final LuaHeap heap;

    ResultBuffer(Allocator allocator, LuaHeap heap) {
        this.buffer = new Buffer(allocator);
        this.heap = heap;
        buffer.whenFull(() -> {
            throw LuaError.outOfMemory();
        });
    }

    static void append(Buffer target, MemorySegment bytes) {
        target.extend((int) bytes.byteSize()).asSegment().copyFrom(bytes);
    }

    /**
     * Empties the buffer and returns it. All functions share it, so no Lua code may run until the caller is done with
     * it.
     */
    Buffer start() {
        buffer.clear();
        buffer.limit(heap.limitBytes());
        return buffer;
    }

    /** Pushes the bytes as a string. */
    void pushTo(Lua lua) {
        lua.push(buffer.contents().asSegment());
    }

    /** Frees the memory that a large result took. */
    void trim() {
        buffer.clear();
    }

    @Override
    public void close() {
        buffer.close();
    }
}
