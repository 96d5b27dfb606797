package dev.redshank.lua;

import dev.redshank.resp.ErrorReply;

/** The reply of a script that failed. */
final class ScriptError extends ErrorReply {
    private final boolean counted;

    ScriptError(String text, boolean counted) {
        super(text);
        this.counted = counted;
    }

    /** Whether it is the error of a command that the script ran, which the statistics have already. */
    boolean isCounted() {
        return counted;
    }
}
