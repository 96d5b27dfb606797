package dev.redshank.store.hash;

import dev.redshank.store.Representation;
import dev.redshank.store.Value;

public final class HashRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        throw new UnsupportedOperationException("not implemented");
    }
}
