package dev.redshank.engine;

import dev.redshank.resp.Request;
import org.jspecify.annotations.Nullable;

/** Is told of each command after it has run, for statistics, the slow log, MONITOR, tracking and replication. */
public interface CommandObserver {
    /** A command has run or has blocked. Commands inside a transaction or a script are reported too. */
    void commandRan(Call call, long durationNanos, boolean failed);

    /** The command that has just run, or one that it ran, has changed the data. */
    void commandChangedData(Call call);

    /** The effects of the client's outermost command are in the write log. */
    void effectsLogged(Client client);

    /** A request outside a transaction has been answered or refused. The command is null if it is unknown. */
    void requestEnded(Client client, @Nullable Command command);

    /** A command from the primary or the AOF has failed. */
    void streamCommandFailed(Client client, String error);

    /** The primary or the AOF has sent a command that this node does not know. */
    void streamCommandUnknown(Client client, Request request);
}
