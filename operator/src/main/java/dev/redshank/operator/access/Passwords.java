package dev.redshank.operator.access;

import org.jspecify.annotations.Nullable;

/** What a user's Secret holds. */
public record Passwords(String main, @Nullable String alternate) {
    @Override
    public String toString() {
        return "(passwords)";
    }
}
