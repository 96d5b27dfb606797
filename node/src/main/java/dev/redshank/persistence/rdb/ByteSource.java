package dev.redshank.persistence.rdb;

import dev.redshank.memory.Buffer;
import java.io.IOException;

/** Where a loader gets its bytes: a file, a link or a payload. */
@FunctionalInterface
public interface ByteSource {
    /** Appends at least one byte, or returns false at the end. */
    boolean readInto(Buffer buffer) throws IOException;
}
