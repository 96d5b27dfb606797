package dev.redshank.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands that are running. There are several when EXEC or a script runs others. */
public final class CallStack {
    /** Calls are kept for reuse, so only the first {@link #depth} are running. */
    private final List<Call> calls = new ArrayList<>();

    private int depth;
    private boolean committing;

    public boolean isRunning() {
        return depth > 0;
    }

    /** The client of the outermost command. During a script's call, that is the client who sent EVAL. */
    public @Nullable Client outermostClient() {
        return depth == 0 ? null : calls.getFirst().client();
    }

    /**
     * The client whose effects are going to the write log, or null if the node writes on its own, as in active expiry.
     */
    public @Nullable Client writer() {
        return depth > 0 || committing ? calls.getFirst().client() : null;
    }

    /** The innermost command that is running. */
    public @Nullable Command currentCommand() {
        return depth == 0 ? null : calls.get(depth - 1).command();
    }

    /**
     * Whether the innermost command is a read by this client, which can be aborted without leaving data half changed.
     */
    boolean isReadingFor(Client client) {
        return depth > 0
                && calls.get(depth - 1).client().equals(client)
                && calls.get(depth - 1).command().isPureRead();
    }

    Call push(Supplier<Call> newCall) {
        if (depth == calls.size()) {
            calls.add(newCall.get());
        }
        return calls.get(depth++);
    }

    void pop() {
        depth--;
    }

    /**
     * Marks the time in which a finished command's effects go to the write log, so that {@link #writer} still names its
     * client.
     */
    void setCommitting(boolean isCommitting) {
        committing = isCommitting;
    }
}
