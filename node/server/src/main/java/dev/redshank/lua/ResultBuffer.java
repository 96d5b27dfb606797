package dev.redshank.lua;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import java.lang.foreign.MemorySegment;

/** An off-heap buffer in which a library function builds its result. It can grow to Lua's memory limit. */
final class ResultBuffer implements AutoCloseable {
    /** No table holds a value in less memory than this, so only tables that refer to each other can have too many. */
    private static final int BYTES_PER_VALUE = 16;

    private static final int VALUES_PER_CHECK = 4096;

    private final Buffer buffer;
    private final LuaHeap heap;
    private final Interpreter interpreter;
    private long values;

    ResultBuffer(Allocator allocator, Interpreter interpreter) {
        this.interpreter = interpreter;
        this.buffer = new Buffer(allocator);
        this.heap = interpreter.heap();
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
        values = 0;
        buffer.limit(heap.limitBytes());
        return buffer;
    }

    /** An encoder calls this for each value, so that its work is bounded and the script can be killed meanwhile. */
    void countValue() {
        if (++values > heap.limitBytes() / BYTES_PER_VALUE) {
            throw LuaError.outOfMemory();
        }
        if (values % VALUES_PER_CHECK == 0) {
            interpreter.runWatchdog();
        }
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
