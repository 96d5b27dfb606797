package dev.redshank.operator.access;

import org.jspecify.annotations.Nullable;

/** The password and the optional alternate password in a user's Secret. */
public record PasswordPair(String main, @Nullable String alternate) {
    @Override
    public String toString() {
        return "(passwords)";
    }
}
