package dev.redshank.cluster.bus;

/** The peer sent bytes that are not a bus message. The link is then closed. */
public final class MalformedMessageException extends Exception {
    public MalformedMessageException(String message) {
        super(message);
    }
}
