package dev.redshank.engine;

import dev.redshank.resp.Request;
import org.jspecify.annotations.Nullable;

/** Hears of each command after it has run. */
public interface CommandObserver {
    /** Also called for the commands inside a transaction or script, and for one that has suspended its client. */
    void commandRan(Call call, long durationNanos, boolean failed);

    /** The effects of the client's outermost command are in the write log. */
    void effectsLogged(Client client);

    /** A request outside a transaction has been answered or refused. The command is null if it is unknown. */
    void requestEnded(Client client, @Nullable Command command);

    /** A command from the primary or the AOF has failed. */
    void streamCommandFailed(Client client, String error);

    /** The primary or the AOF holds a command that this node lacks. */
    void streamCommandUnknown(Client client, Request request);
}
