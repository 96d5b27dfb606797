package dev.redshank.store;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Mover;
import dev.redshank.store.table.HashTable;

/**
 * Removes the fragmentation that the keyspace's tables cause as they grow through the size classes. Its passes read no
 * key, so they pay at far less fragmentation than those of a {@link Defragmenter}. Only one of the two may have a pass
 * under way.
 */
public final class TableDefragmenter {
    private static final long STEP_BYTES = 1024 * 1024;
    private static final int STEP_SEGMENTS = 4096;

    /** A pass begins when fragmentation has grown by this many bytes, and by a 400th of the memory in use. */
    private static final long LEAST_NEW_FRAGMENTED_BYTES = 512 * 1024;

    private static final int NEW_FRAGMENTATION_DIVISOR = 400;

    private final Keyspace keyspace;
    private final Allocator allocator;
    private final Mover mover;
    private boolean running;
    private int database;
    private long cursor;

    /** The bytes that the pass under way has given back. */
    private long reclaimedBytes;

    /**
     * The fragmentation that was left by the latest pass that gave nothing back. It lies between blocks other than
     * tables.
     */
    private long oldFragmentedBytes;

    public TableDefragmenter(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.allocator = keyspace.storage().allocator();
        this.mover = new Mover(allocator.compactor());
    }

    /** Does up to about a millisecond of a pass, and returns false if none was under way or due. */
    public boolean step() {
        long fragmentedBytes = fragmentedBytes();
        oldFragmentedBytes = Math.min(oldFragmentedBytes, fragmentedBytes);
        if (!running) {
            if (fragmentedBytes - oldFragmentedBytes
                    < Math.max(LEAST_NEW_FRAGMENTED_BYTES, allocator.usedBytes() / NEW_FRAGMENTATION_DIVISOR)) {
                return false;
            }
            begin();
        }
        long untilBytes = mover.movedBytes() + STEP_BYTES;
        for (int i = 0; i < STEP_SEGMENTS && mover.movedBytes() < untilBytes && hasMore(); i++) {
            offerSegment(keyspace.database(database).tables());
        }
        reclaimedBytes += fragmentedBytes - fragmentedBytes();
        if (!hasMore()) {
            stop();
            oldFragmentedBytes = reclaimedBytes > 0 ? oldFragmentedBytes : fragmentedBytes();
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
        reclaimedBytes = 0;
    }

    private boolean hasMore() {
        return database < keyspace.databases().size();
    }

    private long fragmentedBytes() {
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
