package dev.redshank.type.hash;

import dev.redshank.memory.Slice;
import dev.redshank.store.ElementTable;
import dev.redshank.store.Value;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;

/**
 * Changes a large hash. Its payload is a table of entries, one for each field, and then its {@link FieldExpiryHeap}.
 */
final class FieldTable {
    private FieldTable() {}

    static void create(Value hash) {
        ElementTable.create(hash, HashTable.BYTES + FieldExpiryHeap.ROOT_BYTES);
    }

    static FieldExpiryHeap expiryHeap(Value hash) {
        return FieldExpiryHeap.of(hash.storage(), ElementTable.of(hash));
    }

    /** The field's entry, or 0. */
    static long find(Value hash, Slice field) {
        return HashTable.find(ElementTable.of(hash), field);
    }

    /** Gives a field, whose entry is 0 if it is new, room for a value of this length. Returns its entry. */
    static long reserve(Value hash, Slice field, long entry, int length) {
        if (entry == 0) {
            return ElementTable.add(hash, field, length);
        }
        long moved = Entry.payloadLength(entry) == length
                ? entry
                : hash.storage().entries().resizePayload(entry, length);
        if (moved != entry) {
            HashTable.replace(ElementTable.of(hash), field.hash(), entry, moved);
            if (Entry.isTimed(moved)) {
                expiryHeap(hash).moved(moved);
            }
        }
        return moved;
    }

    static void setExpiry(Value hash, Slice field, long entry, long time) {
        boolean expires = time != Entry.NO_EXPIRY;
        if (expires == Entry.isTimed(entry)) {
            if (expires) {
                expiryHeap(hash).change(entry, time);
            }
            return;
        }
        dropExpiry(hash, entry);
        long moved = hash.storage().entries().withExpiry(entry, time);
        HashTable.replace(ElementTable.of(hash), field.hash(), entry, moved);
        if (expires) {
            expiryHeap(hash).add(moved, time);
            hash.setExpiringFields(true);
        }
    }

    static void remove(Value hash, long fieldHash, long entry) {
        dropExpiry(hash, entry);
        ElementTable.remove(hash, fieldHash, entry);
    }

    private static void dropExpiry(Value hash, long entry) {
        if (Entry.isTimed(entry)) {
            FieldExpiryHeap expiryHeap = expiryHeap(hash);
            expiryHeap.remove(entry);
            hash.setExpiringFields(expiryHeap.size() > 0);
        }
    }
}
