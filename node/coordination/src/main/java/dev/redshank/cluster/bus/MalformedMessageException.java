package dev.redshank.cluster.bus;

/** The peer sent bytes that are not a bus message. It costs the peer that link. */
public final class MalformedMessageException extends Exception {
    public MalformedMessageException(String message) {
        super(message);
    }
}
