package dev.redshank.feature.tracking;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientAttribute;
import java.util.Set;
import java.util.TreeSet;

/** A client's CLIENT TRACKING options. */
public final class TrackingState {
    private static final ClientAttribute<TrackingState> ATTRIBUTE =
            new ClientAttribute<>(TrackingState.class, TrackingState::new);

    /** Which keys it hears of. */
    enum Mode {
        OFF,
        /** Those that it has read. */
        DEFAULT,
        /** Those that it has read just after CLIENT CACHING YES. */
        OPTIN,
        /** Those that it has read, except just after CLIENT CACHING NO. */
        OPTOUT,
        /** All that start with one of its prefixes. */
        BCAST
    }

    final Set<String> prefixes = new TreeSet<>();
    Mode mode = Mode.OFF;
    long redirection;
    boolean redirectionIsBroken;
    boolean skipsOwnWrites;
    /** CLIENT CACHING came just before. */
    boolean cachingGiven;

    public static TrackingState of(Client client) {
        return client.attribute(ATTRIBUTE);
    }

    /** For CLIENT LIST: -1 without tracking, 0 without a redirection. */
    public long redirectionId() {
        return mode == Mode.OFF ? -1 : redirection;
    }

    /** For CLIENT LIST: t, R and B. */
    public String flagLetters() {
        return (mode == Mode.OFF ? "" : "t") + (redirectionIsBroken ? "R" : "") + (mode == Mode.BCAST ? "B" : "");
    }

    boolean remembersThisRead() {
        return switch (mode) {
            case OFF, BCAST -> false;
            case DEFAULT -> true;
            case OPTIN -> cachingGiven;
            case OPTOUT -> !cachingGiven;
        };
    }

    void turnOff() {
        prefixes.clear();
        mode = Mode.OFF;
        redirection = 0;
        redirectionIsBroken = false;
        skipsOwnWrites = false;
        cachingGiven = false;
    }
}
