package dev.redshank.transfer.cli;

/** The command line is wrong, and nothing has been done. The message never quotes a value, which may hold a password. */
final class UsageException extends RuntimeException {
    UsageException(String cause) {
        super(cause);
    }
}
