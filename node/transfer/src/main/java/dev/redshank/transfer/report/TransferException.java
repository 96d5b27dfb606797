package dev.redshank.transfer.report;

import dev.redshank.platform.Disk;
import java.io.IOException;
import java.util.Objects;

/** Ends the command. The message is for the user, names the cause, and holds no secret. */
public final class TransferException extends RuntimeException {
    public TransferException(String cause) {
        super(cause);
    }

    public TransferException(String action, IOException cause) {
        super(action + ": " + describe(cause), cause);
    }

    public static String describe(Throwable failure) {
        return failure instanceof IOException io
                ? Disk.describe(io)
                : Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
