package dev.redshank.transfer.follow;

/** The keys on the target can no longer be told apart by their source, so all are copied again. */
final class StartOver extends RuntimeException {
    StartOver(String cause) {
        super(cause);
    }
}
