package dev.redshank.lua;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import java.lang.foreign.MemorySegment;

/** Off-heap bytes that a function is putting together. There may be as many as Lua's memory limit. */
final class Output implements AutoCloseable {
    private final Buffer buffer;
    private final LuaHeap heap;

    Output(Allocator allocator, LuaHeap heap) {
        this.buffer = new Buffer(allocator);
        this.heap = heap;
        buffer.whenFull(() -> {
            throw LuaError.outOfMemory();
        });
    }

    static void append(Buffer target, MemorySegment bytes) {
        target.extend((int) bytes.byteSize()).asSegment().copyFrom(bytes);
    }

    /** The buffer, emptied. It is shared, so no Lua code may run until its user is done. */
    Buffer start() {
        buffer.clear();
        buffer.limit(heap.limitBytes());
        return buffer;
    }

    /** Pushes the bytes as a string. */
    void pushTo(Lua lua) {
        lua.push(buffer.contents().asSegment());
    }

    /** Gives back what a large result took. */
    void trim() {
        buffer.clear();
    }

    @Override
    public void close() {
        buffer.close();
    }
}
