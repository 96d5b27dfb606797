package dev.redshank.store;

import dev.redshank.store.table.HashTable;
import java.util.BitSet;

/**
 * Slots whose keys are saved and replicated, but are not listed, counted, expired or evicted, and cause no
 * notifications.
 */
final class HiddenSlots {
    private final BitSet slots;
    private boolean counted;
    private long keys;
    private long timedKeys;

    HiddenSlots(BitSet slots) {
        this.slots = slots;
    }

    boolean contains(int slot) {
        return slots.get(slot);
    }

    void onChange(int slot) {
        counted &= !slots.get(slot);
    }

    long keys(KeyTables tables) {
        count(tables);
        return keys;
    }

    long timedKeys(KeyTables tables) {
        count(tables);
        return timedKeys;
    }

    private void count(KeyTables tables) {
        if (!counted) {
            counted = true;
            keys = 0;
            timedKeys = 0;
            for (int slot = slots.nextSetBit(0); slot >= 0; slot = slots.nextSetBit(slot + 1)) {
                long table = tables.tableAt(KeyTables.startOf(slot));
                keys += HashTable.size(table);
                timedKeys += HashTable.timedCount(table);
            }
        }
    }
}
