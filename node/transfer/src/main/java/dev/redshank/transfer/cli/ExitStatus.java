package dev.redshank.transfer.cli;

/** The exit statuses, which scripts and the operator rely on. */
final class ExitStatus {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int USAGE_ERROR = 2;
    static final int NOT_ALL_CARRIED_OVER = 3;

    private ExitStatus() {}
}
