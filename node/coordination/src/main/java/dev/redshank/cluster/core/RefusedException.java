package dev.redshank.cluster.core;

/** An administrator's request cannot be carried out. The message is the reply, and nothing has changed. */
public final class RefusedException extends RuntimeException {
    public RefusedException(String message) {
        super(message, null, false, false);
    }

    public String reason() {
        return String.valueOf(getMessage());
    }

    public static void refuseIf(boolean condition, String message) {
        if (condition) {
            throw new RefusedException(message);
        }
    }
}
