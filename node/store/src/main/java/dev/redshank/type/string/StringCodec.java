package dev.redshank.type.string;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.io.IOException;

final class StringCodec implements ValueCodec {
    private static final int STRING = 0;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return STRING;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        out.string(value.payload());
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == STRING;
    }

    @Override
    public Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        Slice bytes = in.string();
        Value value = keyspace.detached(key, StringType.DEFINITION, bytes.length());
        value.payload().put(0, bytes);
        return value;
    }
}
