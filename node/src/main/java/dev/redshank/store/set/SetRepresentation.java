package dev.redshank.store.set;

import dev.redshank.store.Representation;
import dev.redshank.store.Value;

public final class SetRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        throw new UnsupportedOperationException("not implemented");
    }
}
