package dev.redshank.engine;

import dev.redshank.resp.Request;

/** Knows who each client is and what it may run. */
public interface Authorizer {
    /** Gives a new connection its first user. */
    void connected(Client client);

    /** Whether anyone who connects is the default user at once. */
    boolean needsNoPassword();

    /** Runs for every request, so it must be quick and allocate nothing. */
    boolean isAuthenticated(Client client);

    /** Throws NOPERM unless the client's user may run the request. It runs for every request, and again in EXEC. */
    void authorize(Client client, Command command, Request request);

    /** For SORT's BY and GET, whose keys cannot be known beforehand. In a script, the user is that of its caller. */
    boolean mayReadAllKeys(Client client);
}
