package dev.redshank.lua;

import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.Set;

/**
 * Lua's allocator, which holds it to a limit. A refusal makes Lua jump to its nearest protected call, and that jump must
 * never cross a Java frame. So nothing is refused while Java calls the C API: Java checks the limit itself.
 */
final class LuaHeap {
    private static final MemorySegment REALLOC = NativeCalls.function("realloc");
    private static final MemorySegment FREE = NativeCalls.function("free");

    private static final int SLOT_BYTES = 16;
    private static final int FIRST_STACK_BYTES = 45 * SLOT_BYTES;
    /**
     * Lua 5.1.5 writes past the end of a stack when a vararg function gets far fewer arguments than it names. So every
     * block that starts with a stack's size has this much behind it, which covers the longest list of parameters.
     */
    private static final int STACK_SLACK_BYTES = 640 * SLOT_BYTES;

    private final Set<Long> stacks = new HashSet<>();
    private long limitBytes = Long.MAX_VALUE;
    private long usedBytes;
    private long allocatedBytes;
    private long liveBytes;
    private long idleBytes;
    private boolean mayRefuse;

    /** Implements {@code lua_Alloc}. */
    long reallocate(long block, long oldBytes, long newBytes) {
        boolean wasStack = oldBytes >= FIRST_STACK_BYTES && stacks.contains(block);
        if (!wasStack && (block != 0 || newBytes != FIRST_STACK_BYTES)) {
            return resize(block, oldBytes, newBytes);
        }
        long moved = resize(
                block, wasStack ? oldBytes + STACK_SLACK_BYTES : 0, newBytes == 0 ? 0 : newBytes + STACK_SLACK_BYTES);
        if (moved != 0 || newBytes == 0) {
            stacks.remove(block);
        }
        if (moved != 0) {
            stacks.add(moved);
        }
        return moved;
    }

    private long resize(long block, long oldBytes, long newBytes) {
        long result = 0;
        if (newBytes > 0) {
            if (mayRefuse && newBytes > oldBytes && !hasRoomFor(newBytes - oldBytes)) {
                return 0;
            }
            result = NativeCalls.leaf(REALLOC, block, newBytes, 0, 0);
            if (result == 0) {
                return mayRefuse ? 0 : halt();
            }
        } else if (block != 0) {
            NativeCalls.leaf(FREE, block, 0, 0, 0);
        }
        usedBytes += newBytes - oldBytes;
        allocatedBytes += Math.max(0, newBytes - oldBytes);
        return result;
    }

    /** Sets whether an allocation over the limit may be refused, and returns the previous setting. */
    boolean mayRefuse(boolean newState) {
        boolean old = mayRefuse;
        mayRefuse = newState;
        return old;
    }

    void limit(long bytes) {
        limitBytes = bytes;
    }

    long limitBytes() {
        return limitBytes;
    }

    long usedBytes() {
        return usedBytes;
    }

    long allocatedBytes() {
        return allocatedBytes;
    }

    boolean hasRoomFor(long bytes) {
        return bytes <= limitBytes - usedBytes;
    }

    /**
     * Lua 5.1 does not collect garbage when an allocation fails, so a collection must run before garbage reaches the
     * limit.
     */
    boolean wantsCollection() {
        return hasGrownSince(liveBytes, 2);
    }

    /**
     * Collects between scripts, when all that the last script held is garbage, so that the next finds most of the limit
     * free.
     */
    void collectBetweenScripts(Runnable collect) {
        if (hasGrownSince(idleBytes, 8)) {
            collect.run();
            idleBytes = usedBytes;
        }
        idleBytes = Math.min(idleBytes, usedBytes);
        liveBytes = idleBytes;
    }

    void collected() {
        liveBytes = usedBytes;
    }

    private boolean hasGrownSince(long bytes, int shareOfRoom) {
        return usedBytes - bytes > Math.max(0, limitBytes - bytes) / shareOfRoom;
    }

    /** An exception that leaves a callback ends the JVM, as running out of memory does elsewhere in the node. */
    private static long halt() {
        throw new OutOfMemoryError("the system refused Lua more memory; lower lua-memory-limit");
    }
}
