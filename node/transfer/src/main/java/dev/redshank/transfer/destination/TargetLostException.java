package dev.redshank.transfer.destination;

import dev.redshank.transfer.report.TransferException;
import java.io.IOException;

/** Thrown when writes may or may not have reached the target. Only a new copy can put that right. */
public final class TargetLostException extends RuntimeException {
    public TargetLostException(String cause) {
        super("lost the target: " + cause);
    }

    public TargetLostException(IOException cause) {
        this(TransferException.describe(cause));
    }
}
