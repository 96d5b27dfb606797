package dev.redshank.resp;

/** Thrown when the bytes on a connection are not RESP, so that nothing after them can be trusted. */
public final class ProtocolException extends Exception {
    public ProtocolException(String cause) {
        super("Protocol error: " + cause, null, false, false);
    }
}
