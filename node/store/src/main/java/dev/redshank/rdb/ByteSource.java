package dev.redshank.rdb;

import dev.redshank.memory.Buffer;
import java.io.IOException;
import java.nio.channels.FileChannel;

/** Where a loader gets its bytes: a file, a link or a payload. */
@FunctionalInterface
public interface ByteSource {
    /** Appends at least one byte, or returns false at the end. */
    boolean readInto(Buffer buffer) throws IOException;

    /** Lets the node answer its clients, and waits up to this long for them. A loader spends key-load-delay here. */
    default void serveMeanwhile(long maxWaitMs) throws IOException {}

    /** Reads from the file's position on, as much at a time as takes about a millisecond to load. */
    static ByteSource of(FileChannel file) {
        return buffer -> {
            int before = buffer.length();
            int read = Math.max(0, file.read(buffer.extend(128 * 1024).asByteBuffer()));
            buffer.truncate(before + read);
            return read > 0;
        };
    }
}
