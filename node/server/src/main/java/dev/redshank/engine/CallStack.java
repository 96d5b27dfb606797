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

    /** The client whose request began what is running: for a script's call, the one who sent EVAL. */
    public @Nullable Client outermostClient() {
        return depth == 0 ? null : calls.getFirst().client();
    }

    /** The client whose effects go to the write log now, or null if they are the node's own. */
    public @Nullable Client writer() {
        return depth > 0 || committing ? calls.getFirst().client() : null;
    }

    /** The innermost command that is running. */
    public @Nullable Command currentCommand() {
        return depth == 0 ? null : calls.get(depth - 1).command();
    }

    /** Whether the innermost command is this client's and can be cut short without leaving anything half done. */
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

    /** While it is set, the effects of the command that has just ended are going to the write log. */
    void setCommitting(boolean isCommitting) {
        committing = isCommitting;
    }
}
