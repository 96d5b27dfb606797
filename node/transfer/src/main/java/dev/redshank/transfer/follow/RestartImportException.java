package dev.redshank.transfer.follow;

/** Thrown when the keys on the target can no longer be told apart by their source, so that all must be copied again. */
final class RestartImportException extends RuntimeException {
    RestartImportException(String cause) {
        super(cause);
    }
}
