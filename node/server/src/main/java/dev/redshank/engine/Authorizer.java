package dev.redshank.engine;

import dev.redshank.resp.Request;

/** Knows who each client is and what it may run. */
public interface Authorizer {
    /** Makes a new connection the default user's. */
    void connected(Client client);

    /** Whether a new connection is authenticated as the default user without AUTH. */
    boolean needsNoPassword();

    /** This check runs for every request, so it must be quick and allocate nothing. */
    boolean isAuthenticated(Client client);

    /** Throws NOPERM unless the client's user may run the request. It runs for every request, and again in EXEC. */
    void authorize(Client client, Command command, Request request);

    /**
     * Whether the user may read every key, which SORT's BY and GET need because their keys are not known beforehand. In
     * a script, the user is the one who called it.
     */
    boolean mayReadAllKeys(Client client);
}
