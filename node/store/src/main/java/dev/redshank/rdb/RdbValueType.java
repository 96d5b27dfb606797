package dev.redshank.rdb;

import dev.redshank.store.ValueType;

/** What the RDB code knows of a type of value. Every implementation is a {@code TypeDefinition}. */
public interface RdbValueType extends ValueType {

    ValueCodec codec();
}
