package dev.redshank.memory;

/**
 * Hands out uninitialised, 8-byte aligned native memory to one thread. Blocks have no header, so the caller passes back
 * the size that it asked for.
 */
public interface Allocator {
    long allocate(long bytes);

    void free(long address, long bytes);

    /** Resizes a block, keeps the bytes that both sizes share, and returns its address, which may be new. */
    long reallocate(long address, long oldBytes, long newBytes);

    /** The size of all live blocks, rounding included. */
    long usedBytes();

    PagePool pages();

    Compactor compactor();

    /** The bytes that a block of this size really takes, after rounding up to its size class. */
    static long footprint(long bytes) {
        return bytes > SizeClasses.MAX_BYTES
                ? (bytes + SizeClasses.PAGE_BYTES - 1) & -SizeClasses.PAGE_BYTES
                : SizeClasses.bytes(SizeClasses.indexOf(bytes));
    }
}
