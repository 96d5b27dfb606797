package dev.redshank.store.list;

import dev.redshank.store.Representation;
import dev.redshank.store.Value;

public final class ListRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        throw new UnsupportedOperationException("not implemented");
    }
}
