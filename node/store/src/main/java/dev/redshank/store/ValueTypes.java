package dev.redshank.store;

import dev.redshank.store.table.Entry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The types that a keyspace can hold, by tag. */
public final class ValueTypes {

    private final List<ValueType> all;
    private final @Nullable ValueType[] byTag = new ValueType[Entry.TYPE_TAGS];

    /** Throws if a tag does not fit in an entry, or if two types have one tag or one name. */
    public ValueTypes(List<? extends ValueType> types) {
        all = List.copyOf(types);
        Set<String> names = new HashSet<>();
        for (ValueType type : all) {
            if (type.tag() < 0 || type.tag() >= byTag.length) {
                throw new IllegalArgumentException("the type " + type.name() + " has the tag " + type.tag()
                        + ", and an entry holds only tags from 0 to " + (byTag.length - 1));
            }
            ValueType other = byTag[type.tag()];
            if (other != null) {
                throw new IllegalArgumentException(
                        "the types " + other.name() + " and " + type.name() + " both have the tag " + type.tag());
            }
            if (!names.add(type.name())) {
                throw new IllegalArgumentException("two types have the name " + type.name());
            }
            byTag[type.tag()] = type;
        }
    }

    public List<ValueType> all() {
        return all;
    }

    ValueType of(long entry) {
        ValueType type = byTag[Entry.typeTag(entry)];
        if (type == null) {
            throw new IllegalStateException("no type of this keyspace has the tag " + Entry.typeTag(entry));
        }
        return type;
    }
}
