package dev.redshank.type.set;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;
import dev.redshank.type.TableWriter;

/** Writes a large set. */
final class SetWriter extends TableWriter {
    SetWriter(Value value, RdbOutput format) {
        super(value, format, new SetValue(value).size());
    }

    @Override
    protected long scan(long from, int count) {
        return new SetValue(value()).scan(from, count, member -> {
            if (claim(member)) {
                writeString(member, member::hash);
            }
        });
    }

    @Override
    protected boolean writeEarly(Slice name) {
        boolean present = new SetValue(value()).contains(name);
        if (present) {
            out.string(name);
        }
        return present;
    }
}
