package dev.redshank.type.set;

import dev.redshank.type.TypeDefinition;

/** The set type. */
public final class SetType {

    public static final TypeDefinition DEFINITION =
            new TypeDefinition(2, "set", new SetRepresentation(), new SetCodec(), SetSlicer::new);

    private SetType() {}
}
