package dev.redshank.type.string;

import dev.redshank.store.ValueType;
import dev.redshank.type.TypeDefinition;

/** The string type. */
public final class StringType {

    public static final TypeDefinition DEFINITION = new TypeDefinition(
            ValueType.STRING_TAG, "string", new StringRepresentation(), new StringCodec(), StringSlicer::new);

    private StringType() {}
}
