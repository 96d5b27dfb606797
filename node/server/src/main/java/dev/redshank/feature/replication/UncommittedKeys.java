package dev.redshank.feature.replication;

import dev.redshank.memory.Slice;

/**
 * The writes that are not committed, oldest first, each with its key's hash and its replication offset. A small counting
 * filter spares most reads the search. The queue has a fixed size: a write that it has no room for concerns every key.
 */
final class UncommittedKeys {
    /** The offset of a write of this turn, which is known only when the turn ends. */
    static final long THIS_TURN = Long.MAX_VALUE;

    static final int MAX_WRITES = 1 << 13;

    private final long[] hashes = new long[MAX_WRITES];
    private final long[] offsets = new long[MAX_WRITES];
    private final short[] writesByBucket = new short[MAX_WRITES];
    private long start;
    private long end;
    private long offsetOfAll;

    /** Any key may have been written up to this offset. */
    UncommittedKeys(long offset) {
        offsetOfAll = offset;
    }

    void add(Slice key) {
        if (end > start && hashes[wrap(end - 1)] == key.hash() && offsets[wrap(end - 1)] == THIS_TURN) {
            return;
        }
        if (end - start == MAX_WRITES) {
            offsetOfAll = Math.max(offsetOfAll, offsets[wrap(start)]);
            removeOldest();
        }
        hashes[wrap(end)] = key.hash();
        offsets[wrap(end++)] = THIS_TURN;
        writesByBucket[wrap(key.hash())]++;
    }

    /** Notes a write that names no key, such as FLUSHALL or FUNCTION LOAD. */
    void addAll() {
        offsetOfAll = THIS_TURN;
    }

    void endTurn(long lastWriteOffset, long committedOffset) {
        for (long i = end - 1; i >= start && offsets[wrap(i)] == THIS_TURN; i--) {
            offsets[wrap(i)] = lastWriteOffset;
        }
        offsetOfAll = offsetOfAll == THIS_TURN ? lastWriteOffset : offsetOfAll;
        while (end > start && offsets[wrap(start)] <= committedOffset) {
            removeOldest();
        }
    }

    /** The offset of the latest write that concerned every key. */
    long offsetOfAll() {
        return offsetOfAll;
    }

    /** The offset of the key's latest write, or if that is committed, perhaps a lower one. */
    long offsetOf(Slice key) {
        long hash = key.hash();
        if (writesByBucket[wrap(hash)] > 0) {
            for (long i = end - 1; i >= start; i--) {
                if (hashes[wrap(i)] == hash) {
                    return Math.max(offsetOfAll, offsets[wrap(i)]);
                }
            }
        }
        return offsetOfAll;
    }

    private void removeOldest() {
        writesByBucket[wrap(hashes[wrap(start++)])]--;
    }

    private static int wrap(long number) {
        return (int) number & (MAX_WRITES - 1);
    }
}
