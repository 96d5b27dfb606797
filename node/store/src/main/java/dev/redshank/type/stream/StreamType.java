package dev.redshank.type.stream;

import dev.redshank.type.TypeDefinition;

/** The stream type. */
public final class StreamType {

    public static final TypeDefinition DEFINITION =
            new TypeDefinition(5, "stream", new StreamRepresentation(), new StreamCodec(), StreamSlicer::new);

    private StreamType() {}
}
