package dev.redshank.store.stream;

import dev.redshank.store.Representation;
import dev.redshank.store.Value;

public final class StreamRepresentation implements Representation {
    @Override
    public String encoding(Value value) {
        throw new UnsupportedOperationException("not implemented");
    }
}
