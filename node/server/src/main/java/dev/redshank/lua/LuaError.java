package dev.redshank.lua;

import java.util.Objects;

/** Thrown by a function written in Java to raise an error in the script that called it. */
final class LuaError extends RuntimeException {
    /** The form in which the script receives the error. */
    enum Kind {
        /** A string that starts with the caller's line. */
        MESSAGE,
        /** A string that starts with the caller's line, and names the function and one of its arguments. */
        ARGUMENT,
        /** A string without a line. */
        BARE,
        /** A table with the field {@code err}. */
        REPLY,
        /** The value on top of the stack. */
        VALUE
    }

    private final Kind kind;
    private final int argument;

    private LuaError(Kind kind, int argument, String message) {
        super(message, null, false, false);
        this.kind = kind;
        this.argument = argument;
    }

    static LuaError message(String text) {
        return new LuaError(Kind.MESSAGE, 0, text);
    }

    static LuaError bare(String text) {
        return new LuaError(Kind.BARE, 0, text);
    }

    static LuaError argument(int index, String problem) {
        return new LuaError(Kind.ARGUMENT, index, problem);
    }

    static LuaError reply(String text) {
        return new LuaError(Kind.REPLY, 0, "ERR " + text);
    }

    static LuaError valueOnTop() {
        return new LuaError(Kind.VALUE, 0, "");
    }

    static LuaError outOfMemory() {
        return bare("not enough memory");
    }

    Kind kind() {
        return kind;
    }

    int argument() {
        return argument;
    }

    String text() {
        return Objects.requireNonNull(getMessage());
    }
}
