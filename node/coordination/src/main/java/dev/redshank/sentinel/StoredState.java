package dev.redshank.sentinel;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/** Tracks whether the config file holds the present state. Changes made during a write share the next one. */
final class StoredState {
    private static final long RETRY_MS = 1000;

    /** While the disk is stuck, callers beyond this many are told at once that the write has failed. */
    private static final int MAX_WAITERS = 10_000;

    private record Waiter(long version, Consumer<Boolean> action) {}

    private final SentinelHost host;
    private final Queue<Waiter> waiters = new ArrayDeque<>();

    private long version;
    private long storedVersion;
    private long writingVersion;
    private boolean writing;
    private long failedAtMs = Timing.NEVER;

    StoredState(SentinelHost host) {
        this.host = host;
    }

    void changed() {
        version++;
    }

    boolean isCurrent() {
        return version == storedVersion;
    }

    /** Tells the action whether the present state has reached the disk, as soon as that is known. */
    void whenStored(Consumer<Boolean> action) {
        if (isCurrent() || waiters.size() == MAX_WAITERS) {
            action.accept(isCurrent());
        } else {
            waiters.add(new Waiter(version, action));
            flush();
        }
    }

    /** Starts a write if one is due. */
    void flush() {
        if (!writing && !isCurrent() && (!waiters.isEmpty() || host.nowMs() - failedAtMs >= RETRY_MS)) {
            writing = true;
            writingVersion = version;
            host.store();
        }
    }

    void onWritten(boolean succeeded) {
        writing = false;
        failedAtMs = succeeded ? Timing.NEVER : host.nowMs();
        if (succeeded) {
            storedVersion = writingVersion;
        }
        long written = writingVersion;
        while (!waiters.isEmpty() && waiters.element().version <= written) {
            waiters.remove().action.accept(succeeded);
        }
    }
}
