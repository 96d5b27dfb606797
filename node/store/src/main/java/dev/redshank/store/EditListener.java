package dev.redshank.store;

import dev.redshank.memory.Slice;

/** Hears which elements of one collection change, in the middle of a write. It must not touch the keyspace. */
public interface EditListener {
    /** The listener of a value that is not being copied. */
    EditListener NONE = new EditListener() {};

    /** A member of a set or sorted set, or a field of a hash, is added, changed or removed. */
    default void member(Slice name) {}

    /** At this index of a list, some elements are removed and others are inserted. */
    default void range(long index, long removed, long inserted) {}

    /** One element of a list is overwritten. */
    default void element(long index, Slice element) {}

    /** An entry of a stream is added or deleted. Trimming is not reported. */
    default void entry(long idMs, long idSequence, boolean added) {}
}
