package dev.redshank.memory;

/** Counts the part of another allocator's memory that serves one purpose. */
public final class MeteredAllocator implements Allocator {
    private final Allocator backing;
    private long usedBytes;

    public MeteredAllocator(Allocator backing) {
        this.backing = backing;
    }

    @Override
    public long allocate(long bytes) {
        usedBytes += Allocator.footprint(bytes);
        return backing.allocate(bytes);
    }

    @Override
    public void free(long address, long bytes) {
        usedBytes -= Allocator.footprint(bytes);
        backing.free(address, bytes);
    }

    @Override
    public long reallocate(long address, long oldBytes, long newBytes) {
        usedBytes += Allocator.footprint(newBytes) - Allocator.footprint(oldBytes);
        return backing.reallocate(address, oldBytes, newBytes);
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
        return backing.compactor();
    }
}
