package dev.redshank.platform;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/** The data thread's event loop. Only {@link #post} may be called from another thread. */
public interface Loop {
    /** Long work, cut into steps that each take well under a millisecond. */
    @FunctionalInterface
    interface Job {
        /** Returns whether more is left. */
        boolean step();
    }

    @FunctionalInterface
    interface Timer {
        void cancel();
    }

    /** Blocking work for another thread. */
    @FunctionalInterface
    interface Blocking {
        void run() throws IOException;
    }

    /** What the loop runs in each turn: a node's commands, and then its writes to files and sockets. */
    interface Application {
        /** Whether a turn has something to do even if no bytes arrive. */
        boolean hasWork();

        void runCommands();

        /** Ends a turn. */
        void flush();
    }

    /** Runs the task on the data thread soon, between commands, after the tasks that were posted before it. */
    void post(Runnable task);

    Timer after(long delayMs, Runnable task);

    /** Runs the task once, within the period. Tasks that repeat so with one period share a wake-up. */
    Timer onNextTick(long periodMs, Runnable task);

    /** Steps the job between batches of commands, about a millisecond at a time, until it is done. */
    void start(Job job);

    /**
     * Runs blocking work on the named executor's thread, after that executor's earlier work, and then tells the data thread how it
     * ended. Each user bounds what it has queued.
     */
    void offload(String executor, Blocking work, Consumer<Optional<IOException>> whenDone);

    /** For a caller that keeps the thread for long, such as a load: gives everything else one turn. */
    void serveEverything(long maxWaitMs);

    /** For a command that keeps the thread for long: gives the other clients one turn, but no timer, task or job. */
    void serveClients(long maxWaitMs);

    /** For a command that cannot be suspended and must wait for a link: moves bytes, and runs nothing else. */
    void serveLinks(long maxWaitMs);

    /** Ends the loop after this turn. */
    void stop();
}
