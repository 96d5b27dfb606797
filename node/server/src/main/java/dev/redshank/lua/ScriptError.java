package dev.redshank.lua;

import dev.redshank.resp.ErrorReply;

/** The reply of a script that failed. */
final class ScriptError extends ErrorReply {
    private final boolean counted;

    ScriptError(String text, boolean counted) {
        super(text);
        this.counted = counted;
    }

    /**
     * Whether the error came from a command that the script ran, so that the error statistics have already counted it.
     */
    boolean isCounted() {
        return counted;
    }
}
