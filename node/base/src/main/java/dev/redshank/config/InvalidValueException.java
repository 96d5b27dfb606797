package dev.redshank.config;

import java.util.Objects;

/** A setting cannot take a value. The message gives the cause and never repeats a secret. */
public final class InvalidValueException extends RuntimeException {
    public InvalidValueException(String cause) {
        super(cause, null, false, false);
    }

    public String reason() {
        return Objects.requireNonNull(getMessage());
    }
}
