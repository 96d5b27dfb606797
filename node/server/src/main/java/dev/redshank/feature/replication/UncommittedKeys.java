package dev.redshank.feature.replication;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.memory.Slice;
import java.util.Arrays;

/**
 * The replication offset of each key's latest write, for as long as that write is not committed. The table has a fixed
 * size. A cell in which two such keys meet stands for all of its keys, so an offset may be too high but never too low.
 */
final class UncommittedKeys {
    /** The offset of a write of this turn, which is known only when the turn ends. */
    static final long THIS_TURN = Long.MAX_VALUE;

    private static final int CELLS = 1 << 14;
    private static final long SEVERAL_KEYS = -1;

    private final long[] hashes = new long[CELLS];
    private final long[] offsets = new long[CELLS];
    private final int[] cellsOfThisTurn = new int[CELLS];
    private int countOfThisTurn;
    private long offsetOfAll;

    /** Any key may have been written up to this offset. */
    UncommittedKeys(long offset) {
        Arrays.fill(offsets, LeaderState.NOTHING);
        offsetOfAll = offset;
    }

    void add(Slice key, long committedOffset) {
        int cell = cellOf(key);
        boolean isShared = offsets[cell] > committedOffset && hashes[cell] != key.hash();
        hashes[cell] = isShared ? SEVERAL_KEYS : key.hash();
        if (offsets[cell] != THIS_TURN) {
            offsets[cell] = THIS_TURN;
            cellsOfThisTurn[countOfThisTurn++] = cell;
        }
    }

    /** Notes a write that names no key, such as FLUSHALL or FUNCTION LOAD. */
    void addAll() {
        offsetOfAll = THIS_TURN;
    }

    void endTurn(long lastWriteOffset) {
        while (countOfThisTurn > 0) {
            offsets[cellsOfThisTurn[--countOfThisTurn]] = lastWriteOffset;
        }
        offsetOfAll = offsetOfAll == THIS_TURN ? lastWriteOffset : offsetOfAll;
    }

    /** The offset of the latest write that concerned every key. */
    long offsetOfAll() {
        return offsetOfAll;
    }

    long offsetOf(Slice key) {
        int cell = cellOf(key);
        boolean matches = hashes[cell] == key.hash() || hashes[cell] == SEVERAL_KEYS;
        return matches ? Math.max(offsetOfAll, offsets[cell]) : offsetOfAll;
    }

    private static int cellOf(Slice key) {
        return (int) key.hash() & (CELLS - 1);
    }
}
