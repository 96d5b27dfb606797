package dev.redshank.lua;

import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;

/** The node, as one running script sees it. */
public interface ScriptHost {
    /** Runs a command, and returns its reply or the reason for refusing it, in RESP. Valid until the next call. */
    Slice call(Request request);

    /** Chooses the protocol of the replies that {@link #call} returns. */
    void useResp3(boolean enabled);

    /** Whether the script's user may run the request. Throws {@link ErrorReply} if it is no valid command. */
    boolean permits(Request request);

    /** Writes an error to the caller that the statistics have already, since a command failed with it. */
    void relayError(String error);

    /** Runs often while the script does. What it throws ends the script; an {@link ErrorReply} becomes its reply. */
    void checkIn();
}
