package dev.redshank.engine;

import dev.redshank.platform.Clock;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The state of a blocked client, which waits for keys, replicas or the disk before its command is answered. The
 * client's later commands stay in its input. A suspension ends exactly once.
 */
public final class Suspension {
    private final Suspensions owner;
    private final Statistics statistics;
    private final Clock clock;
    private final Loop loop;
    private final Client client;
    private final Command command;
    private Runnable cleanUp = () -> {};
    private Loop.Timer timer = () -> {};
    private Loop.Timer reminder = () -> {};
    private Runnable onReminder = () -> {};
    private @Nullable Consumer<ReplyWriter> timeoutReply;
    private boolean hasDeadline;
    private boolean over;

    Suspension(Client client, Command command, Suspensions owner, Statistics statistics, Clock clock, Loop loop) {
        this.owner = owner;
        this.statistics = statistics;
        this.clock = clock;
        this.loop = loop;
        this.client = client;
        this.command = command;
    }

    public Client client() {
        return client;
    }

    /**
     * Sets a timeout (0 for none) and its reply. It also lets CLIENT UNBLOCK or a change to the replica role end the
     * wait.
     */
    public Suspension timeOutAfter(long timeoutMs, Consumer<ReplyWriter> reply) {
        timeoutReply = reply;
        hasDeadline = timeoutMs > 0;
        if (hasDeadline) {
            timer = loop.after(timeoutMs, () -> resume(reply));
        }
        return this;
    }

    /** Sets an action that runs when the suspension ends for any reason, including a disconnect. */
    public Suspension whenOver(Runnable action) {
        cleanUp = action;
        return this;
    }

    /** Writes the reply, which may throw {@link ErrorReply}, and lets the client go on. A second call does nothing. */
    public void resume(Consumer<ReplyWriter> reply) {
        if (over) {
            return;
        }
        end();
        long errors = client.errorReplies();
        int mark = client.reply().mark();
        try {
            reply.accept(client.reply());
        } catch (ErrorReply error) {
            client.reply().error(error.text());
        }
        if (client.has(ClientFlag.REPLY_OFF)) {
            client.reply().rollBackTo(mark);
        }
        client.set(ClientFlag.ASKING, false);
        client.identity().commands++;
        statistics.countCommand(command, 0, client.errorReplies() != errors);
    }

    public void fail(ErrorReply error) {
        resume(reply -> reply.error(error.text()));
    }

    /** Answers OK or, after a failure, an error that starts with the prefix. */
    public void conclude(Optional<IOException> failure, String errorPrefix) {
        failure.ifPresentOrElse(
                e -> fail(ErrorReply.err(errorPrefix + Disk.describe(e))), () -> resume(ReplyWriter::ok));
    }

    /** Does blocking work off the data thread, and then answers as {@link #conclude} does. */
    void concludeAfter(String executor, Loop.Blocking work, String errorPrefix) {
        loop.offload(executor, work, failure -> conclude(failure, errorPrefix));
    }

    void whenReminded(Runnable action) {
        onReminder = action;
    }

    /** Sets the one reminder, in place of an earlier one. */
    void remindAfter(long delayMs) {
        reminder.cancel();
        reminder = loop.after(delayMs, onReminder);
    }

    boolean hasDeadline() {
        return hasDeadline;
    }

    public boolean isInterruptible() {
        return timeoutReply != null;
    }

    /** Ends an interruptible suspension as if its timeout had passed. */
    public void timeOutNow() {
        resume(Objects.requireNonNull(timeoutReply));
    }

    /** Ends the suspension because the client has gone, or because its command has run again and answered. */
    void endWithoutReply() {
        if (!over) {
            end();
        }
    }

    private void end() {
        over = true;
        timer.cancel();
        reminder.cancel();
        client.setSuspension(null);
        client.identity().lastActiveMs = clock.elapsedMs();
        owner.remove(this);
        cleanUp.run();
        Objects.requireNonNull(client.connection()).processSoon();
    }
}
