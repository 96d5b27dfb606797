package dev.redshank.store;

import dev.redshank.memory.Text;
import dev.redshank.store.hash.HashRepresentation;
import dev.redshank.store.list.ListRepresentation;
import dev.redshank.store.set.SetRepresentation;
import dev.redshank.store.stream.StreamRepresentation;
import dev.redshank.store.table.Entry;
import dev.redshank.store.zset.SortedSetRepresentation;
import java.util.List;

/** The types of value. An entry stores the ordinal. */
public enum ValueType {
    STRING(new StringRepresentation()),
    LIST(new ListRepresentation()),
    SET(new SetRepresentation()),
    ZSET(new SortedSetRepresentation()),
    HASH(new HashRepresentation()),
    STREAM(new StreamRepresentation());

    private static final List<ValueType> ALL = List.of(values());

    @SuppressWarnings("ImmutableEnumChecker") // Representations have no state.
    private final Representation representation;

    ValueType(Representation representation) {
        this.representation = representation;
    }

    /** The name that TYPE gives. */
    public String label() {
        return Text.lowerCase(name());
    }

    Representation representation() {
        return representation;
    }

    static ValueType of(long entry) {
        return ALL.get(Entry.flags(entry) & Entry.KIND_MASK);
    }
}
