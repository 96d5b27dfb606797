package dev.redshank.memory;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A slow allocator for tests. It catches leaks, double and wrongly sized frees, overruns and writes after free; a read
 * after free sees poison, and every reallocation and every pass of compaction moves a block.
 */
public final class CheckingAllocator implements Allocator {
    private static final int FRESH = 0xa5;
    private static final int FREED = 0xdd;
    private static final long FREED_WORD = 0xddddddddddddddddL;
    private static final long GUARD = 0x5afe5afe5afe5afeL;
    private static final int GUARD_BYTES = 8;
    private static final long QUARANTINE_BYTES = 4L * 1024 * 1024;

    private record Block(long address, long bytes) {}

    private record Live(long number, long bytes) {}

    private final Allocator backing = new SlabAllocator();
    private final Map<Long, Live> live = new HashMap<>();
    private final Queue<Block> quarantine = new ArrayDeque<>();
    private long quarantinedBytes;
    private long usedBytes;
    private long allocations;

    @Override
    public long allocate(long bytes) {
        long address = backing.allocate(bytes + GUARD_BYTES);
        Memory.fill(address, bytes, FRESH);
        return record(address, bytes);
    }

    @Override
    public void free(long address, long bytes) {
        forget(address, bytes);
        Block block = new Block(address, bytes + GUARD_BYTES);
        Memory.fill(address, block.bytes(), FREED);
        quarantine.add(block);
        quarantinedBytes += block.bytes();
        drainQuarantineTo(QUARANTINE_BYTES);
    }

    @Override
    public long reallocate(long address, long oldBytes, long newBytes) {
        if (newBytes > SizeClasses.MAX_BYTES && newBytes < oldBytes) {
            return shrinkMapping(address, oldBytes, newBytes);
        }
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
    public PagePool pages() {
        return backing.pages();
    }

    @Override
    public Compactor compactor() {
        return new Compactor() {
            @Override
            public long reclaimableBytes() {
                return 0;
            }

            @Override
            public void beginPass() {}

            @Override
            public long offer(long address, long bytes) {
                return reallocate(address, bytes, bytes);
            }

            @Override
            public boolean endPassStep() {
                return false;
            }
        };
    }

    /** The serial number of each live block. Unlike an address, a serial number is never used again. */
    public Set<Long> liveBlocks() {
        return live.values().stream().map(Live::number).collect(Collectors.toCollection(HashSet::new));
    }

    /** Throws unless every block has been freed, and none was written to afterwards. */
    public void checkAllFreed() {
        drainQuarantineTo(0);
        if (!live.isEmpty()) {
            throw new IllegalStateException("leaked " + live.size() + " blocks, among them these sizes: "
                    + live.values().stream().map(Live::bytes).limit(10).toList());
        }
    }

    /**
     * Shrinks a block in place, because a huge value is freed in many such steps and a copy in each would take seconds.
     */
    private long shrinkMapping(long address, long oldBytes, long newBytes) {
        forget(address, oldBytes);
        return record(backing.reallocate(address, oldBytes + GUARD_BYTES, newBytes + GUARD_BYTES), newBytes);
    }

    private long record(long address, long bytes) {
        Memory.putLong(address + bytes, GUARD);
        live.put(address, new Live(allocations++, bytes));
        usedBytes += Allocator.footprint(bytes);
        return address;
    }

    private void forget(long address, long bytes) {
        Live allocated = live.remove(address);
        check(allocated != null, "freed a block that is not allocated");
        check(
                allocated != null && allocated.bytes() == bytes,
                "freed a block with another size than it was allocated with");
        check(Memory.getLong(address + bytes) == GUARD, "wrote past the end of a block");
        usedBytes -= Allocator.footprint(bytes);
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
