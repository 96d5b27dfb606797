package dev.redshank.engine;

import dev.redshank.resp.Request;

/** Decides whether a request runs, waits or is refused. */
public interface AdmissionCheck {
    /** Throws {@link ErrorReply} if the request is refused, and returns false if it must wait. */
    boolean admit(Client client, Command command, Request request);

    /** The command's flags, as changed by the script that it runs or the transaction that it ends. */
    int flagsOf(Client client, Command command, Request request);
}
