package dev.redshank.operator.nodes;

/** A node could not be reached, or refused a command. The message never holds the password. */
public final class NodeException extends RuntimeException {
    private final boolean refusal;

    NodeException(String message, boolean refusal) {
        super(message);
        this.refusal = refusal;
    }

    /** Whether the node replied with an error, as opposed to not replying. */
    public boolean isRefusal() {
        return refusal;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
