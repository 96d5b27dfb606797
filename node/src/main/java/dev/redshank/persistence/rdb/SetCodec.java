package dev.redshank.persistence.rdb;

import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;

final class SetCodec implements ValueCodec {
    @Override
    public int typeByte(Value value, RdbVersion version) {
        throw new UnsupportedOperationException("not implemented");
    }

    @Override
    public void write(Value value, RdbOutput out) {
        throw new UnsupportedOperationException("not implemented");
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return false;
    }

    @Override
    public Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) {
        throw new UnsupportedOperationException("not implemented");
    }
}
