package dev.redshank.memory;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;

/**
 * A slow allocator for tests. It catches leaks, double and wrongly sized frees, overruns and writes after free; a read
 * after free sees poison, and every reallocation moves its block.
 */
public final class CheckingAllocator implements Allocator {
    private static final int FRESH = 0xa5;
    private static final int FREED = 0xdd;
    private static final long FREED_WORD = 0xddddddddddddddddL;
    private static final long GUARD = 0x5afe5afe5afe5afeL;
    private static final int GUARD_BYTES = 8;
    private static final long QUARANTINE_BYTES = 4L * 1024 * 1024;

    private record Block(long address, long bytes) {}

    private final Allocator backing = new SlabAllocator();
    private final Map<Long, Long> liveSizes = new HashMap<>();
    private final Queue<Block> quarantine = new ArrayDeque<>();
    private long quarantinedBytes;
    private long usedBytes;

    @Override
    public long allocate(long bytes) {
        long address = backing.allocate(bytes + GUARD_BYTES);
        Memory.fill(address, bytes, FRESH);
        Memory.putLong(address + bytes, GUARD);
        liveSizes.put(address, bytes);
        usedBytes += Allocator.footprint(bytes);
        return address;
    }

    @Override
    public void free(long address, long bytes) {
        Long allocated = liveSizes.remove(address);
        check(allocated != null, "freed a block that is not allocated");
        check(Objects.equals(allocated, bytes), "freed a block with another size than it was allocated with");
        check(Memory.getLong(address + bytes) == GUARD, "wrote past the end of a block");
        usedBytes -= Allocator.footprint(bytes);
        Block block = new Block(address, bytes + GUARD_BYTES);
        Memory.fill(address, block.bytes(), FREED);
        quarantine.add(block);
        quarantinedBytes += block.bytes();
        drainQuarantineTo(QUARANTINE_BYTES);
    }

    @Override
    public long reallocate(long address, long oldBytes, long newBytes) {
        long moved = allocate(newBytes);
        Memory.copy(address, moved, Math.min(oldBytes, newBytes));
        free(address, oldBytes);
        return moved;
    }

    @Override
    public long usedBytes() {
        return usedBytes;
    }

    @Override
    public long reservedBytes() {
        return backing.reservedBytes();
    }

    /** Throws unless every block has been freed and left alone since. */
    public void checkAllFreed() {
        drainQuarantineTo(0);
        if (!liveSizes.isEmpty()) {
            throw new IllegalStateException("leaked " + liveSizes.size() + " blocks, among them these sizes: "
                    + liveSizes.values().stream().limit(10).toList());
        }
    }

    private void drainQuarantineTo(long bytes) {
        while (quarantinedBytes > bytes) {
            Block block = quarantine.remove();
            for (long offset = 0; offset + 8 <= block.bytes(); offset += 8) {
                check(Memory.getLong(block.address() + offset) == FREED_WORD, "wrote to a block after freeing it");
            }
            quarantinedBytes -= block.bytes();
            backing.free(block.address(), block.bytes());
        }
    }

    private static void check(boolean condition, String fault) {
        if (!condition) {
            throw new IllegalStateException(fault);
        }
    }
}
