package dev.redshank.type.hash;

import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ElementTable;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.TableWalk;
import dev.redshank.store.Value;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;

final class HashRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        return value.isStructured() ? "hashtable" : "listpack";
    }

    @Override
    public boolean releaseStep(OffHeapStorage storage, long payload) {
        FieldExpiryHeap.of(storage, payload).free();
        return storage.tables().releaseStep(payload, storage.entries()::free);
    }

    @Override
    public StructureWalk walk(OffHeapStorage storage, Mover mover) {
        TableWalk fields = new TableWalk(mover, (table, entry) -> {
            long moved = HashTable.compactEntry(table, entry, mover);
            if (moved != entry && Entry.isTimed(moved)) {
                FieldExpiryHeap.of(storage, table).moved(moved);
            }
        });
        return payload -> {
            boolean more = fields.step(payload);
            if (!more) {
                FieldExpiryHeap.of(storage, payload).compact(mover);
            }
            return more;
        };
    }

    @Override
    public void copyStructure(Value source, Value target) {
        FieldTable.create(target);
        HashValue original = new HashValue(source);
        HashValue copy = new HashValue(target);
        Slice field = new Slice();
        original.forEach(() -> {
            field.view(original.field(), 0, original.field().length());
            copy.update(field, original.value());
            if (original.expiresAt() != Database.NO_EXPIRY) {
                copy.setExpiry(field, original.expiresAt());
            }
        });
    }

    @Override
    public long structureBytes(Value value, int samples) {
        return ElementTable.bytes(value, samples) + FieldTable.expiryHeap(value).bytes();
    }

    @Override
    public int expireFields(Database database, Value value) {
        return FieldExpiry.hasDueFields(database, value)
                ? FieldExpiry.deleteEarliest(database, value).fields()
                : 0;
    }
}
