package dev.redshank.type;

import dev.redshank.rdb.RdbValueType;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Representation;
import dev.redshank.store.Value;

/**
 * All that the keyspace, the RDB code, slot migration and the transfer tool need to know about one type of value.
 *
 * @param tag the number that entries store for the type, which no other type may have
 * @param name the name that TYPE gives
 * @param representation how a value is measured, copied, defragmented and freed
 * @param codec how a value is written to and read from RDB, and under which type bytes
 * @param slicers how a large value is sent as commands
 */
public record TypeDefinition(
        int tag, String name, Representation representation, ValueCodec codec, ValueSlicer.Factory slicers)
        implements RdbValueType {

    public static TypeDefinition of(Value value) {
        return (TypeDefinition) value.type();
    }

    @Override
    public String toString() {
        return name;
    }
}
