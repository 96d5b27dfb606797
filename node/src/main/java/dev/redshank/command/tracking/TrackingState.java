package dev.redshank.command.tracking;

/** A client's CLIENT TRACKING options. */
public final class TrackingState {
    /** For CLIENT LIST: -1 without tracking, 0 without a redirection. */
    public long redirectionId() {
        return -1;
    }

    /** For CLIENT LIST: t, R and B. */
    public String flagLetters() {
        return "";
    }
}
