package dev.redshank.config;

/** The node cannot start. The message is for the person who started it, and says where and why. */
public final class StartupException extends RuntimeException {
    public StartupException(String message) {
        super(message, null, false, false);
    }
}
