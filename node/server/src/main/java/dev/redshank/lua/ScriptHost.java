package dev.redshank.lua;

import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;

/** The node, as one running script sees it. */
public interface ScriptHost {
    /** Runs a command, and returns its reply or the reason for refusing it, in RESP. Valid until the next call. */
    Slice call(Request request);

    /** Chooses the protocol of the replies that {@link #call} returns. */
    void useResp3(boolean enabled);

    /** Chooses whether the script's next writes reach the AOF and the replicas. It may throw {@link ErrorReply}. */
    void setLogging(boolean on);

    /** Whether the script's user may run the request. Throws {@link ErrorReply} if it is no valid command. */
    boolean permits(Request request);

    /** Replies with the error of a command that the script ran, without counting it in the statistics again. */
    void relayError(String error);

    /**
     * The engine calls this often while the script runs. An exception ends the script, and an {@link ErrorReply}
     * becomes its reply.
     */
    void poll();
}
