package dev.redshank.transfer;

/** The command line is wrong. Nothing has been done. */
final class UsageException extends RuntimeException {
    UsageException(String cause) {
        super(cause);
    }
}
