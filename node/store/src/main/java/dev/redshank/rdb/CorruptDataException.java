package dev.redshank.rdb;

import java.io.IOException;

/** Thrown when RDB bytes are damaged, or hold something that this node cannot keep. */
public final class CorruptDataException extends IOException {
    public CorruptDataException(String cause) {
        super(cause);
    }
}
