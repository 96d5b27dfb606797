package dev.redshank.store.pack;

import dev.redshank.memory.Slice;

/** Bytes that can change their length: a value's payload, or a chunk of a larger structure. */
public interface Resizable {
    Slice payload();

    /** Keeps the bytes that both lengths share, and returns the payload, which may have moved. */
    Slice resize(int length);
}
