package dev.redshank.transfer.destination;

import dev.redshank.transfer.report.Failure;
import java.io.IOException;

/** Thrown when writes may or may not have reached the target. Only a new copy can put that right. */
public final class TargetLost extends RuntimeException {
    public TargetLost(String cause) {
        super("lost the target: " + cause);
    }

    public TargetLost(IOException cause) {
        this(Failure.describe(cause));
    }
}
