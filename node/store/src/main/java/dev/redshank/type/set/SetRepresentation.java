package dev.redshank.type.set;

import dev.redshank.memory.Mover;
import dev.redshank.memory.Text;
import dev.redshank.store.ElementTable;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.TableWalk;
import dev.redshank.store.Value;
import dev.redshank.store.table.HashTable;

/** The payload of a large set is its table, whose entries have no payload. */
final class SetRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        return Text.lowerCase(SetValue.Encoding.of(value).name());
    }

    @Override
    public boolean releaseStep(OffHeapStorage storage, long payload) {
        return storage.tables().releaseStep(payload, storage.entries()::free);
    }

    @Override
    public StructureWalk walk(OffHeapStorage storage, Mover mover) {
        return new TableWalk(mover, (table, entry) -> HashTable.compactEntry(table, entry, mover));
    }

    @Override
    public void copyStructure(Value source, Value target) {
        ElementTable.create(target, HashTable.BYTES);
        new SetValue(source).forEach(member -> ElementTable.add(target, member, 0));
    }

    @Override
    public long structureBytes(Value value, int samples) {
        return ElementTable.bytes(value, samples);
    }
}
