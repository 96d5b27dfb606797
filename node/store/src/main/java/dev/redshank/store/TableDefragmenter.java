package dev.redshank.store;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Mover;
import dev.redshank.store.table.HashTable;

/**
 * Closes the gaps that the keyspace's tables leave as they grow through the block sizes. Its passes read no key, so they
 * are worth making for far fewer gaps than a {@link Defragmenter}'s. Only one of the two may have a pass under way.
 */
public final class TableDefragmenter {
    private static final long STEP_BYTES = 1024 * 1024;
    private static final int STEP_SEGMENTS = 4096;

    /** A pass begins when gaps have grown by this many bytes, and by this part of the memory in use. */
    private static final long LEAST_NEW_GAP_BYTES = 512 * 1024;

    private static final int NEW_GAP_DIVISOR = 400;

    private final Keyspace keyspace;
    private final Allocator allocator;
    private final Mover mover;
    private boolean running;
    private int database;
    private long cursor;

    /** What the pass under way has given back. */
    private long closedBytes;

    /** What the latest pass that gave nothing back left. These gaps lie between other blocks than tables. */
    private long oldGapBytes;

    public TableDefragmenter(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.allocator = keyspace.storage().allocator();
        this.mover = new Mover(allocator.compactor());
    }

    /** Does up to about a millisecond of a pass, if one is under way or due. Returns whether one was. */
    public boolean step() {
        long gapBytes = gapBytes();
        oldGapBytes = Math.min(oldGapBytes, gapBytes);
        if (!running) {
            if (gapBytes - oldGapBytes < Math.max(LEAST_NEW_GAP_BYTES, allocator.usedBytes() / NEW_GAP_DIVISOR)) {
                return false;
            }
            begin();
        }
        long untilBytes = mover.movedBytes() + STEP_BYTES;
        for (int i = 0; i < STEP_SEGMENTS && mover.movedBytes() < untilBytes && hasMore(); i++) {
            offerSegment(keyspace.database(database).tables());
        }
        closedBytes += gapBytes - gapBytes();
        if (!hasMore()) {
            stop();
            oldGapBytes = closedBytes > 0 ? oldGapBytes : gapBytes();
        }
        return true;
    }

    /** Ends the pass that is under way, if any. */
    public void stop() {
        while (running) {
            running = allocator.compactor().endPassStep();
        }
    }

    private void begin() {
        allocator.compactor().beginPass();
        running = true;
        database = 0;
        cursor = 0;
        closedBytes = 0;
    }

    private boolean hasMore() {
        return database < keyspace.databases().size();
    }

    private long gapBytes() {
        return allocator.compactor().reclaimableBytes();
    }

    private void offerSegment(KeyTables tables) {
        long hash = KeyTables.hashAt(cursor);
        cursor += HashTable.compactSegment(tables.tableAt(cursor), hash, mover) - hash;
        if (cursor >= tables.end()) {
            database++;
            cursor = 0;
        }
    }
}
