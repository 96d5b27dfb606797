package dev.redshank.resp;

import java.util.Objects;

/** Thrown anywhere below a command to answer it with an error. The message starts with the error code. */
public class ErrorReply extends RuntimeException {
    public ErrorReply(String codeAndMessage) {
        super(codeAndMessage, null, false, false);
    }

    /** An error with the generic code ERR. */
    public static ErrorReply err(String message) {
        return new ErrorReply("ERR " + message);
    }

    public static ErrorReply syntax() {
        return err("syntax error");
    }

    public static ErrorReply notAnInteger() {
        return err("value is not an integer or out of range");
    }

    public static ErrorReply notAFloat() {
        return err("value is not a valid float");
    }

    public static ErrorReply noSuchKey() {
        return err("no such key");
    }

    public static ErrorReply wrongType() {
        return new ErrorReply("WRONGTYPE Operation against a key holding the wrong kind of value");
    }

    public static ErrorReply wrongArity(String command) {
        return err("wrong number of arguments for '" + command + "' command");
    }

    /** The code and the message. */
    public String text() {
        return Objects.requireNonNull(getMessage());
    }
}
