package dev.redshank.transfer.report;

import java.io.IOException;
import java.time.Duration;

/** A deadline for retries, which is reset whenever there is progress. */
public final class RetryDeadline {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

    @FunctionalInterface
    public interface Attempt<T> {
        T run() throws IOException;
    }

    private final Duration limit;
    private final Progress progress;
    private long sinceNanos = System.nanoTime();

    public RetryDeadline(Duration limit, Progress progress) {
        this.limit = limit;
        this.progress = progress;
    }

    public void reset() {
        sinceNanos = System.nanoTime();
    }

    /** Pauses before the next attempt, or gives up with this cause. */
    public void waitOrFail(String cause) {
        check(cause);
        progress.pause(RETRY_PAUSE);
    }

    public void check(String cause) {
        if (System.nanoTime() - sinceNanos > limit.toNanos()) {
            throw new TransferException("gave up after " + limit.toSeconds() + " s: " + cause);
        }
    }

    public <T> T retry(Attempt<T> attempt) {
        while (true) {
            try {
                return attempt.run();
            } catch (IOException e) {
                progress.enter(Status.Phase.WAITING, TransferException.describe(e));
                waitOrFail(TransferException.describe(e));
            }
        }
    }
}
