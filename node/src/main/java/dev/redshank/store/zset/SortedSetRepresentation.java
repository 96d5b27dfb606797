package dev.redshank.store.zset;

import dev.redshank.store.Representation;
import dev.redshank.store.Value;

public final class SortedSetRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        throw new UnsupportedOperationException("not implemented");
    }
}
