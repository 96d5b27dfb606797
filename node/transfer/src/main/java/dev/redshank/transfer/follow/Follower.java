package dev.redshank.transfer.follow;

import dev.redshank.rdb.RdbMetadata;
import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.TargetLost;
import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Input;
import dev.redshank.transfer.net.Link;
import dev.redshank.transfer.net.Position;
import dev.redshank.transfer.net.Sync;
import dev.redshank.transfer.report.Failure;
import dev.redshank.transfer.report.Progress;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Acts as a replica of one source, on a thread of its own, and passes what it gets to the target. */
final class Follower {
    private static final Duration IDLE_WAIT = Duration.ofMillis(100);
    private static final Duration RECONNECT_PAUSE = Duration.ofMillis(250);
    private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_COMMANDS_PER_COMMIT = 1000;

    private final Share share;
    private final Progress progress;
    private volatile Address node;
    private volatile @Nullable Link link;

    /** The target has everything up to here, and nothing later. Null while it has less than a whole copy. */
    private volatile @Nullable Position applied;

    private volatile boolean streaming;
    private volatile boolean stopping;
    private volatile String trouble = "";
    private volatile long lastWriteNanos = System.nanoTime();
    private boolean targetHasKeys;

    Follower(Share share, Address node, Progress progress) {
        this.share = share;
        this.node = node;
        this.progress = progress;
    }

    Source source() {
        return share.source();
    }

    Address node() {
        return node;
    }

    @Nullable
    Position applied() {
        return applied;
    }

    boolean isStreaming() {
        return streaming;
    }

    /** Why the follower is not connected, or an empty string. */
    String trouble() {
        return trouble;
    }

    long lastWriteNanos() {
        return lastWriteNanos;
    }

    void moveTo(Address newNode) {
        if (!newNode.equals(node)) {
            progress.note(share.name() + " is now served by " + newNode);
            node = newNode;
            closeLink();
        }
    }

    /** Stops between two transactions while streaming, and at once during a full sync. */
    void stop() {
        stopping = true;
        if (!streaming) {
            closeLink();
        }
    }

    /** Follows until it is stopped. {@code others} are the followers whose keys may overlap with this one's. */
    void run(List<Follower> others) {
        try (Overlaps overlaps = new Overlaps(others, progress)) {
            while (!stopping) {
                try (Pipeline pipeline = share.target().pipeline(true)) {
                    // The target is connected first, so that the source is not asked for a snapshot that could not be
                    // loaded.
                    pipeline.connect();
                    followThroughBreaks(pipeline, overlaps);
                } catch (TargetLost e) {
                    applied = null;
                    report(e);
                }
            }
        }
    }

    private void followThroughBreaks(Pipeline pipeline, Overlaps overlaps) {
        Replay replay = new Replay(share, pipeline, overlaps, progress);
        while (!stopping) {
            pipeline.checkConnections();
            try (Link opened = source().endpoint().open(node)) {
                link = opened;
                if (!opened.address().equals(node) || stopping) {
                    continue;
                }
                Sync sync = Sync.stream(opened, applied, progress::checkCancelled);
                if (!trouble.isEmpty() && !sync.isFull()) {
                    progress.note(share.name() + " goes on where it left off");
                }
                trouble = "";
                if (sync.isFull()) {
                    copy(opened, pipeline, replay);
                }
                applied = sync.position();
                streaming = true;
                stream(opened, sync.position(), replay, pipeline, overlaps);
            } catch (IOException e) {
                streaming = false;
                report(e);
            } finally {
                streaming = false;
            }
        }
    }

    private void copy(Link from, Pipeline pipeline, Replay replay) throws IOException {
        applied = null;
        if (targetHasKeys) {
            share.removeKeys(pipeline, "cannot go on where it left off");
            progress.note(share.name() + " cannot go on where it left off, and is copied again");
            share.removeLibraries(pipeline);
            if (share.kind() == Share.Kind.EVERYTHING) {
                progress.startCounting(null);
            }
        }
        targetHasKeys = true;
        RdbMetadata facts = Sync.readSnapshot(
                from,
                share.target().loader(share.name(), source().slots(), pipeline),
                progress::checkCancelled,
                progress::addBytes);
        pipeline.flush();
        replay.restart((int) Math.max(0, facts.number("repl-stream-db").orElse(0)));
        lastWriteNanos = System.nanoTime();
    }

    private void stream(Link from, Position start, Replay replay, Pipeline pipeline, Overlaps overlaps)
            throws IOException {
        Input in = from.input();
        long base = start.offset() - in.offset();
        long heardNanos = System.nanoTime();
        long beatNanos = heardNanos - HEARTBEAT_NANOS;
        while (!stopping || replay.isInTransaction()) {
            boolean ackWanted = false;
            if (!overlaps.check() && overlaps.isFull() && !stopping) {
                progress.pause(IDLE_WAIT);
            } else if (from.awaitInput(IDLE_WAIT)) {
                ackWanted = applyBatch(in, start.id(), base, replay, pipeline);
                heardNanos = System.nanoTime();
            } else if (System.nanoTime() - heardNanos > Link.SILENCE_LIMIT.toNanos()) {
                throw new IOException("it has sent nothing for " + Link.SILENCE_LIMIT.toSeconds() + " s");
            }
            boolean beat = System.nanoTime() - beatNanos >= HEARTBEAT_NANOS;
            if (beat) {
                beatNanos = System.nanoTime();
                pipeline.checkConnections();
            }
            if (beat || ackWanted) {
                from.write(List.of("REPLCONF", "ACK", Long.toString(base + in.offset())));
                from.flush();
            }
        }
        overlaps.check();
        pipeline.checkConnections();
    }

    /**
     * Applies the buffered commands, and returns whether the source asked for an ACK. A truncated command is requested
     * again.
     */
    private boolean applyBatch(Input in, String history, long base, Replay replay, Pipeline pipeline)
            throws IOException {
        long end = in.offset();
        boolean ackWanted = false;
        IOException broken = null;
        try {
            for (int count = 0; count < MAX_COMMANDS_PER_COMMIT && in.hasBuffered(); count++) {
                List<String> words = in.reply().texts();
                if (words.isEmpty()) {
                    throw new Failure(share.name() + " sent something other than a command");
                }
                ackWanted |= words.getFirst().equalsIgnoreCase("replconf");
                if (replay.apply(words)) {
                    lastWriteNanos = System.nanoTime();
                }
                progress.addBytes(in.offset() - end);
                end = in.offset();
            }
        } catch (IOException e) {
            broken = e;
        }
        pipeline.flush();
        applied = new Position(history, base + end);
        if (broken != null) {
            throw broken;
        }
        return ackWanted;
    }

    private void report(Exception fault) {
        if (stopping) {
            return;
        }
        String text = share.name() + ": " + Failure.describe(fault);
        if (!text.equals(trouble)) {
            progress.note(text + "; trying again");
        }
        trouble = text;
        progress.pause(RECONNECT_PAUSE);
    }

    private void closeLink() {
        Optional.ofNullable(link).ifPresent(Link::close);
    }
}
