package dev.redshank.type.hash;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import org.jspecify.annotations.Nullable;

/** Builds a detached hash from untrusted fields. */
final class HashBuilder implements AutoCloseable {
    private final HashValue hash;
    private final Buffer field;

    /** How many elements of the current pair or triple have arrived. */
    private int arrived;

    HashBuilder(Keyspace keyspace, Slice key) {
        this.hash = HashValue.create(keyspace.detached(key, HashType.DEFINITION, 0));
        this.field = new Buffer(keyspace.storage().allocator());
    }

    void expect(int fields) {
        hash.expect(fields);
    }

    void add(Slice name, Slice value) throws CorruptDataException {
        if (!hash.update(name, value)) {
            throw new CorruptDataException("a hash repeats a field");
        }
    }

    void expire(Slice name, long unixMs) throws CorruptDataException {
        if (unixMs < 0) {
            throw new CorruptDataException("a hash field's expiry time is out of range");
        }
        hash.setExpiry(name, unixMs);
    }

    /** Takes fields and values in turn. */
    void acceptOfPair(Slice element) throws CorruptDataException {
        accept(element, 2);
    }

    /** Takes fields, values and expiry times in turn. Zero is no expiry. */
    void acceptOfTriple(Slice element) throws CorruptDataException {
        accept(element, 3);
    }

    /** Returns the hash, or null if it has no field. */
    @Nullable
    Value finish() throws CorruptDataException {
        if (arrived != 0) {
            throw new CorruptDataException("a hash's last field is incomplete");
        }
        return hash.isEmpty() ? null : hash.owner();
    }

    @Override
    public void close() {
        field.close();
    }

    private void accept(Slice element, int elementsPerField) throws CorruptDataException {
        if (arrived == 0) {
            field.clear();
            field.append(element);
        } else if (arrived == 1) {
            add(field.contents(), element);
        } else if (!Decimal.isLong(element)) {
            throw new CorruptDataException("a hash field's expiry time is not a number");
        } else if (Decimal.toLong(element) != 0) {
            expire(field.contents(), Decimal.toLong(element));
        }
        arrived = (arrived + 1) % elementsPerField;
    }
}
