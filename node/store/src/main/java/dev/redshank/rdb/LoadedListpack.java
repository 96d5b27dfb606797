package dev.redshank.rdb;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.io.IOException;
import java.util.Arrays;

/** A listpack from a file or a client, whose structure has been checked. */
public final class LoadedListpack {
    private final Listpack pack;

    public LoadedListpack(Slice bytes, Scratch scratch) throws CorruptDataException {
        if (!ListpackFormat.isValid(bytes)) {
            throw new CorruptDataException("a listpack is damaged");
        }
        pack = Listpack.reading(bytes, scratch);
    }

    /**
     * Whether the listpack can become a value as it is: it has whole records of {@code stride} elements, is within the
     * limits, and each record starts with a different element. A hash collision gives false, and the caller then adds
     * the records one by one.
     */
    public boolean isUsable(int stride, long maxRecords, long maxElementBytes) {
        int size = pack.size();
        if (size == 0 || size % stride != 0 || size / stride > Math.min(maxRecords, Short.MAX_VALUE)) {
            return false;
        }
        long[] hashes = new long[size / stride];
        for (int i = 0, at = pack.first(); i < size; i++, at = pack.next(at)) {
            Slice element = pack.get(at);
            if (element.length() > maxElementBytes) {
                return false;
            }
            if (i % stride == 0) {
                hashes[i / stride] = element.hash();
            }
        }
        Arrays.sort(hashes);
        for (int i = 1; i < hashes.length; i++) {
            if (hashes[i - 1] == hashes[i]) {
                return false;
            }
        }
        return true;
    }

    public Value toValue(Keyspace keyspace, Slice key, ValueType type) {
        Value value = keyspace.detached(key, type, pack.bytes().length());
        value.payload().put(0, pack.bytes());
        return value;
    }

    public void forEach(Ziplist.ElementVisitor visitor) throws IOException {
        for (int at = pack.first(); at != Listpack.NONE; at = pack.next(at)) {
            visitor.accept(pack.get(at));
        }
    }
}
