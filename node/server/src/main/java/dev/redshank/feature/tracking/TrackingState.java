package dev.redshank.feature.tracking;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientAttribute;
import java.util.Set;
import java.util.TreeSet;

/** A client's CLIENT TRACKING options. */
public final class TrackingState {
    private static final ClientAttribute<TrackingState> ATTRIBUTE =
            new ClientAttribute<>(TrackingState.class, TrackingState::new);

    /** The mode decides which keys the client gets invalidations for. */
    enum Mode {
        OFF,
        /** The keys that the client has read. */
        DEFAULT,
        /** The keys that the client has read just after CLIENT CACHING YES. */
        OPTIN,
        /** The keys that the client has read, except just after CLIENT CACHING NO. */
        OPTOUT,
        /** Every key that starts with one of the client's prefixes. */
        BCAST
    }

    final Set<String> prefixes = new TreeSet<>();
    Mode mode = Mode.OFF;
    long redirection;
    boolean redirectionIsBroken;
    boolean noLoop;
    /** Whether CLIENT CACHING was given for the next command. */
    boolean cachingGiven;

    public static TrackingState of(Client client) {
        return client.attribute(ATTRIBUTE);
    }

    /** Returns the REDIRECT target's id, 0 if there is none, or -1 if tracking is off. */
    public long redirectionId() {
        return mode == Mode.OFF ? -1 : redirection;
    }

    /** Returns the flags for CLIENT LIST: t for tracking, R for a broken redirection, and B for BCAST. */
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
        noLoop = false;
        cachingGiven = false;
    }
}
