package dev.redshank.type.list;

import dev.redshank.memory.Mover;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;

final class ListRepresentation implements Representation {
    private static final int CHUNKS_PER_STEP = 256;
    private static final int CHUNKS_PER_WALK_STEP = 16;

    @Override
    public String encoding(Value value) {
        return value.isStructured() ? "quicklist" : "listpack";
    }

    @Override
    public boolean releaseStep(OffHeapStorage storage, long payload) {
        Chunks chunks = new Chunks(storage, payload);
        for (int i = 0; i < CHUNKS_PER_STEP && chunks.count() > 0; i++) {
            chunks.free(chunks.count() - 1);
        }
        return chunks.count() == 0;
    }

    @Override
    public StructureWalk walk(OffHeapStorage storage, Mover mover) {
        return new StructureWalk() {
            private int next;

            @Override
            public boolean step(long payload) {
                Chunks chunks = new Chunks(storage, payload);
                for (int i = 0; i < CHUNKS_PER_WALK_STEP && next < chunks.count(); i++) {
                    chunks.offer(next++, mover);
                }
                return next < chunks.count();
            }
        };
    }

    @Override
    public void copyStructure(Value source, Value target) {
        Chunks from = Chunks.of(source);
        Chunks to = Chunks.create(target);
        for (int i = 0; i < from.count(); i++) {
            Listpack pack = from.pack(i);
            to.add(pack, pack.first(), pack.size());
        }
        to.countElements(from.size());
    }

    @Override
    public long structureBytes(Value value, int samples) {
        return Chunks.of(value).bytes(samples);
    }
}
