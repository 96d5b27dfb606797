package dev.redshank.type.list;

import dev.redshank.type.TypeDefinition;

/** The list type. */
public final class ListType {

    public static final TypeDefinition DEFINITION =
            new TypeDefinition(1, "list", new ListRepresentation(), new ListCodec(), ListSlicer::new);

    private ListType() {}
}
