package dev.redshank.type.string;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Lzf;
import java.io.IOException;

final class StringCodec implements ValueCodec {
    private static final int STRING = 0;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return STRING;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        Slice bytes = value.payload();
        if (bytes.length() <= Lzf.MAX_BYTES) {
            out.string(bytes);
        } else {
            out.length(bytes.length());
            out.add(new StringWriter(value, out));
        }
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == STRING;
    }

    @Override
    public Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        return in.stringInto(length -> keyspace.detached(key, StringType.DEFINITION, length));
    }
}
