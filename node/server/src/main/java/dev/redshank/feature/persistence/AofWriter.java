package dev.redshank.feature.persistence;

import dev.redshank.engine.LateBound;
import dev.redshank.memory.Buffer;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Takes the write log to disk on another thread, in order. Whatever piles up during one write goes out with the next, so
 * under {@code appendfsync always} many clients share one fsync.
 */
final class AofWriter {
    static final String EXECUTOR = "aof";

    private static final String SYNC_EXECUTOR = "aof-sync";
    private static final long SYNC_PERIOD_MS = 1000;
    private static final int MAX_BATCH_BYTES = 4 * 1024 * 1024;

    /** A point of the write log, and the replication offset that goes with it. */
    record Point(long position, long streamOffset) {}

    private sealed interface Step {}

    private record Write(Buffer bytes, Point end) implements Step {}

    private record Action(Loop.Blocking work, Consumer<Optional<IOException>> whenDone) implements Step {}

    private final Dataset dataset;
    private final AofSettings settings;
    private final AofDirectory directory;
    private final LateBound<AofHost> host;
    private final Queue<Step> steps = new ArrayDeque<>();
    private Buffer batch;
    private long batchEnd;
    private long queuedBytes;
    private Point written = new Point(0, 0);
    private Point synced = written;
    private boolean stepping;
    private boolean syncing;

    /** Whether the write in flight has been given up, so that it is not tried again. */
    private boolean discarding;

    private long lastSyncMs;
    private Optional<IOException> writeFailure = Optional.empty();
    private Optional<IOException> syncFailure = Optional.empty();

    AofWriter(Dataset dataset, AofSettings settings, AofDirectory directory, LateBound<AofHost> host) {
        this.dataset = dataset;
        this.settings = settings;
        this.directory = directory;
        this.host = host;
        this.batch = new Buffer(dataset.keyspace().storage().diskQueues());
    }

    Point written() {
        return written;
    }

    Point synced() {
        return synced;
    }

    long unwrittenBytes() {
        return queuedBytes + batch.length();
    }

    boolean isIdle() {
        return steps.isEmpty() && batch.isEmpty();
    }

    boolean isFullySynced() {
        return unwrittenBytes() == 0 && synced.position() == written.position();
    }

    Optional<IOException> failure() {
        return writeFailure.or(() -> syncFailure);
    }

    /**
     * After a failed fsync the system may have dropped the pages, so syncing again proves nothing. Only a rewrite from
     * memory repairs the file.
     */
    boolean needsRewrite() {
        return syncFailure.isPresent();
    }

    /** Records that a base on disk holds the log up to this point. */
    void rewrittenUpTo(Point point, boolean healsFailure) {
        written = later(written, point);
        synced = later(synced, point);
        syncFailure = healsFailure ? Optional.empty() : syncFailure;
    }

    /** The buffer to add to. Its bytes bring the file up to this position of the log. */
    Buffer batchEndingAt(long position) {
        if (batch.length() > MAX_BATCH_BYTES) {
            sealBatch(written.streamOffset());
        }
        batchEnd = position;
        return batch;
    }

    /** Runs on the executor after everything that was added before it. */
    void then(Loop.Blocking work, Consumer<Optional<IOException>> whenDone) {
        sealBatch(written.streamOffset());
        steps.add(new Action(work, whenDone));
        step();
    }

    /** Starts to write the turn's batch, unless earlier work is still queued. */
    void flush() {
        if (steps.isEmpty()) {
            sealBatch(host.get().streamOffset());
        }
        // A turn that logged much has sealed batches already.
        step();
    }

    void tick(boolean snapshotRunning) {
        if (writeFailure.isPresent()) {
            write();
        }
        boolean postponed = snapshotRunning && settings.skipFsyncDuringSnapshot.get();
        if (settings.fsync.get() != AofSettings.Fsync.NO
                && !postponed
                && dataset.clock().elapsedMs() - lastSyncMs >= SYNC_PERIOD_MS) {
            syncSoon();
        }
    }

    /** Starts an fsync on an executor of its own, so that writes do not queue behind it. */
    void syncSoon() {
        if (syncing || synced.position() == written.position() || syncFailure.isPresent()) {
            return;
        }
        Point target = written;
        syncing = true;
        lastSyncMs = dataset.clock().elapsedMs();
        dataset.loop().offload(SYNC_EXECUTOR, directory::sync, failure -> {
            syncing = false;
            syncEnded(target, failure);
            host.get().durabilityChanged();
        });
    }

    /** Drops the bytes that have not been written, and any failure to write them. */
    void discard() {
        batch.close();
        Step inFlight = stepping ? steps.element() : null;
        steps.removeIf(step -> !step.equals(inFlight) && step instanceof Write write && release(write));
        writeFailure = Optional.empty();
        syncFailure = Optional.empty();
        discarding = stepping;
        step();
    }

    private void sealBatch(long streamOffset) {
        if (!batch.isEmpty()) {
            queuedBytes += batch.length();
            steps.add(new Write(batch, new Point(batchEnd, streamOffset)));
            batch = new Buffer(dataset.keyspace().storage().diskQueues());
        }
    }

    private void step() {
        if (stepping || writeFailure.isPresent()) {
            return;
        }
        if (steps.peek() instanceof Action action) {
            stepping = true;
            dataset.loop().offload(EXECUTOR, action.work(), failure -> {
                steps.remove();
                stepping = false;
                discarding = false;
                action.whenDone().accept(failure);
                step();
            });
        } else {
            write();
        }
    }

    private void write() {
        if (stepping || !(steps.peek() instanceof Write write)) {
            return;
        }
        ByteBuffer bytes = write.bytes().contents().asByteBuffer();
        boolean always = settings.fsync.get() == AofSettings.Fsync.ALWAYS;
        Loop.Blocking work = () -> {
            directory.append(bytes);
            if (always) {
                directory.sync();
            }
        };
        stepping = true;
        dataset.loop().offload(EXECUTOR, work, failure -> wrote(write, !bytes.hasRemaining(), always, failure));
    }

    private void wrote(Write write, boolean appended, boolean alsoSynced, Optional<IOException> failure) {
        stepping = false;
        if (appended || discarding) {
            steps.remove();
            release(write);
            if (writeFailure.isPresent()) {
                dataset.log().notice("The AOF can be written again");
            }
            writeFailure = Optional.empty();
        } else {
            if (writeFailure.isEmpty()) {
                dataset.log()
                        .warning(
                                "Cannot write the AOF, so writes are refused: " + Disk.describe(failure.orElseThrow()));
            }
            writeFailure = failure;
        }
        if (appended && !discarding) {
            written = later(written, write.end());
            if (alsoSynced) {
                syncEnded(written, failure);
            }
        }
        discarding = false;
        host.get().durabilityChanged();
        step();
    }

    private void syncEnded(Point target, Optional<IOException> failure) {
        if (failure.isPresent()) {
            dataset.log()
                    .warning("Cannot sync the AOF, so writes are refused until it is rewritten: "
                            + Disk.describe(failure.get()));
            syncFailure = failure;
        } else if (syncFailure.isEmpty()) {
            synced = later(synced, target);
        }
    }

    private boolean release(Write write) {
        queuedBytes -= write.bytes().length();
        write.bytes().close();
        return true;
    }

    private static Point later(Point one, Point other) {
        return other.position() >= one.position() ? other : one;
    }
}
