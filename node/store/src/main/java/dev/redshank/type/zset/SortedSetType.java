package dev.redshank.type.zset;

import dev.redshank.type.TypeDefinition;

/** The sorted set type. */
public final class SortedSetType {

    public static final TypeDefinition DEFINITION =
            new TypeDefinition(3, "zset", new SortedSetRepresentation(), new SortedSetCodec(), SortedSetSlicer::new);

    private SortedSetType() {}
}
