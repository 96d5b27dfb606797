package dev.redshank.type.hash;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import dev.redshank.type.TableWriter;
import java.util.function.LongSupplier;

/** Writes the fields of a large hash. */
final class HashWriter extends TableWriter {
    /** Where a field's expiry time goes. */
    enum Times {
        NONE,
        /** Before the field, as Redis has it: the distance from the earliest time, plus one. */
        LEADING,
        /** After the value, as Valkey has it. */
        FOLLOWING
    }

    private final Times times;
    private final long earliest;

    HashWriter(Value value, RdbOutput format, Times times) {
        super(value, format, new HashValue(value).size());
        this.times = times;
        this.earliest = times == Times.LEADING ? new HashValue(value).earliestExpiry() : 0;
    }

    @Override
    protected long scan(long from, int count) {
        HashValue hash = new HashValue(value());
        LongSupplier field = () -> hash.field().hash();
        return hash.scan(from, count, () -> {
            if (claim(hash.field())) {
                writeSelected(hash, field);
            }
        });
    }

    @Override
    protected boolean writeEarly(Slice name) {
        HashValue hash = new HashValue(value());
        boolean present = hash.seek(name);
        if (present) {
            writeSelected(hash, name::hash);
        }
        return present;
    }

    private void writeSelected(HashValue hash, LongSupplier field) {
        if (times == Times.LEADING) {
            out.length(hash.expiresAt() == Database.NO_EXPIRY ? 0 : hash.expiresAt() - earliest + 1);
        }
        writeString(hash.field(), field);
        writeString(hash.value(), field);
        if (times == Times.FOLLOWING) {
            out.fixedLong(hash.expiresAt());
        }
    }
}
