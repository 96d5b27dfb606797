package dev.redshank.transfer.report;

import java.io.Console;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Shows progress: one line that changes on a terminal, a line now and then in a log, or JSON for a program. */
public final class Display {
    private static final Duration TICK = Duration.ofMillis(200);
    private static final long LOG_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long IDLE_LOG_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(60);
    private static final String ERASE_LINE = "\r\033[K";
    // Wrapping is turned off for the progress line, because a wrapped line could not be erased.
    private static final String NO_WRAP = "\033[?7l";
    private static final String WRAP = "\033[?7h";

    private final boolean json;
    private final boolean terminal;
    private @Nullable Status shown;
    private long shownAtNanos;
    private boolean ended;

    public Display(boolean json) {
        this.json = json;
        this.terminal = !json
                && Optional.ofNullable(System.console())
                        .filter(Console::isTerminal)
                        .isPresent();
    }

    public void watch(Progress progress) {
        Thread.ofPlatform().daemon().name("display").start(() -> {
            do {
                LockSupport.parkNanos(TICK.toNanos());
            } while (show(progress.status()));
        });
    }

    public synchronized void note(String text) {
        System.err.println((terminal ? ERASE_LINE : "") + text);
    }

    public synchronized void end(Status status) {
        if (ended) {
            return;
        }
        ended = true;
        System.err.print(terminal ? ERASE_LINE : "");
        status.problems().forEach(problem -> System.err.println("redshank: not carried over: " + problem));
        if (status.phase() == Status.Phase.FAILED) {
            System.err.println("redshank: " + status.message());
        } else if (!json) {
            System.out.println(status.message());
        }
        if (json) {
            System.out.println(Json.line(status));
        }
    }

    private synchronized boolean show(Status status) {
        if (ended || status.phase() == Status.Phase.COMPLETED || status.phase() == Status.Phase.FAILED) {
            return false;
        }
        if (terminal) {
            System.err.print(ERASE_LINE + NO_WRAP + status.toLine() + WRAP);
        } else if (isWorthALine(status)) {
            shown = status;
            shownAtNanos = System.nanoTime();
            (json ? System.out : System.err).println(json ? Json.line(status) : status.toLine());
        }
        return true;
    }

    private boolean isWorthALine(Status status) {
        return shown == null
                || shown.phase() != status.phase()
                || System.nanoTime() - shownAtNanos > (status.equals(shown) ? IDLE_LOG_PERIOD_NANOS : LOG_PERIOD_NANOS);
    }
}
