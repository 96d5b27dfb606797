package dev.redshank.store;

/** What the keyspace knows of a type of value. Every implementation is a {@code TypeDefinition}. */
public interface ValueType {

    /** The tag of strings, which the keyspace makes itself in {@link Database#setString}. */
    int STRING_TAG = 0;

    /** The number that an entry stores for this type. It is in no file and no protocol. */
    int tag();

    /** The name that TYPE gives. */
    String name();

    Representation representation();
}
