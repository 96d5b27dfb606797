package dev.redshank.platform;

/** Why a link ended. */
public record CloseCause(String description, Kind kind) {
    /** What the peer's side did. */
    public enum Kind {
        /** Its host answered that nothing listens on the port. */
        REFUSED,
        /** It closed the connection in order. */
        END_OF_STREAM,
        OTHER
    }
}
