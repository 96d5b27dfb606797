package dev.redshank.rdb;

import dev.redshank.store.Value;
import java.io.IOException;

/** Sees the contents of an RDB file, before its checksum has been read. */
public interface RdbVisitor {
    default void library(String code) throws IOException {}

    /** Whether to go on without a key of a type that this node lacks. The text names both. */
    default boolean leavesOut(String key) {
        return false;
    }

    /** The value has its key and expiry, and is valid only during the call. */
    void value(int database, Value value) throws IOException;
}
