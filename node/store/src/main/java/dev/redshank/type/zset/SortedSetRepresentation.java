package dev.redshank.type.zset;

import dev.redshank.memory.Mover;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.Value;

/** A sorted set is {@link PackedMembers} while it is small, and {@link IndexedMembers} from then on. */
final class SortedSetRepresentation implements Representation {
    /** The large layout is reported as a skiplist, because clients know it by Redis's name. */
    @Override
    public String encoding(Value value) {
        return value.isStructured() ? "skiplist" : "listpack";
    }

    @Override
    public boolean releaseStep(OffHeapStorage storage, long payload) {
        return IndexedMembers.releaseStep(storage, payload);
    }

    @Override
    public StructureWalk walk(OffHeapStorage storage, Mover mover) {
        return new TreeWalk(mover);
    }

    @Override
    public void copyStructure(Value source, Value target) {
        new SortedSetValue(source).forEach(IndexedMembers.create(target)::insert);
    }

    @Override
    public long structureBytes(Value value, int samples) {
        return new IndexedMembers(value).structureBytes(samples);
    }
}
