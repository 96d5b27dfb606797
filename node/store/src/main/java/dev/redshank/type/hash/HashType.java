package dev.redshank.type.hash;

import dev.redshank.type.TypeDefinition;

/** The hash type. */
public final class HashType {

    public static final TypeDefinition DEFINITION =
            new TypeDefinition(4, "hash", new HashRepresentation(), new HashCodec(), HashSlicer::new);

    private HashType() {}
}
