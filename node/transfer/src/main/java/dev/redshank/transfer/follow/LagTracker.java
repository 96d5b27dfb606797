package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.StreamPosition;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Measures how far one follower is behind its source, by polling the source's offset. */
final class LagTracker {
    private final Follower follower;
    private @Nullable StreamPosition mark;
    private long markNanos;
    private long caughtUpNanos = System.nanoTime();
    private long bytes;
    private String history = "";
    private String error = "";

    LagTracker(Follower follower) {
        this.follower = follower;
    }

    Follower follower() {
        return follower;
    }

    /** Polls the source, and redirects the follower if the source has failed over to another node. */
    void measure() {
        long now = System.nanoTime();
        try {
            history = Optional.ofNullable(follower.applied())
                    .map(StreamPosition::id)
                    .orElse(history);
            Source.Head head = follower.source().head(history);
            error = "";
            follower.moveTo(head.node());
            StreamPosition applied = follower.applied();
            if (applied == null || !applied.id().equals(head.position().id())) {
                error = applied == null ? "" : follower.source() + " has failed over";
                mark = null;
                return;
            }
            bytes = Math.max(0, head.position().offset() - applied.offset());
            if (bytes == 0) {
                caughtUpNanos = now;
            } else if (mark != null && applied.hasReached(mark)) {
                caughtUpNanos = markNanos;
            }
            if (mark == null || !mark.id().equals(applied.id()) || applied.hasReached(mark)) {
                mark = head.position();
                markNanos = now;
            }
        } catch (IOException e) {
            error = TransferException.describe(e);
        }
    }

    long bytes() {
        return bytes;
    }

    /** The target has all that the source had at this time. */
    long caughtUpNanos() {
        return caughtUpNanos;
    }

    /** Why the lag is not known, or an empty string. */
    String error() {
        return follower.error().isEmpty() ? error : follower.error();
    }
}
