package dev.redshank.feature.persistence;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a snapshot to a temporary file off the data thread, then syncs it and renames it into place. A failure or a
 * cancellation leaves the old file as it was.
 */
public final class SnapshotFile implements SnapshotTarget {
    private static final String EXECUTOR = "snapshot";

    /** On one core the executor competes with the data thread, which waits for as long as writing this much takes. */
    private static final long MAX_QUEUED_BYTES = 512 * 1024;

    /** Syncing as it goes spares other writers to the disk one long wait at the end. */
    private static final long SYNC_EVERY_BYTES = 32L * 1024 * 1024;

    private final Dataset dataset;
    private final Path file;
    private final Path temporary;
    private final Supplier<Plan> planner;
    private final Consumer<Optional<IOException>> whenDone;
    private Runnable resume = () -> {};
    private long queuedBytes;
    private volatile boolean over;

    // Used on the executor only.
    private @Nullable FileChannel channel;
    private long unsyncedBytes;
    private boolean failed;

    /** The planner runs at the snapshot's instant. The callback is not told of a cancellation. */
    public SnapshotFile(Dataset dataset, Path file, Supplier<Plan> planner, Consumer<Optional<IOException>> whenDone) {
        this.dataset = dataset;
        this.file = file;
        this.temporary = file.resolveSibling("temp-" + file.getFileName());
        this.planner = planner;
        this.whenDone = whenDone;
    }

    @Override
    public Plan begin(Runnable newResume) {
        resume = newResume;
        onExecutor(() -> channel = Disk.create(temporary), () -> {});
        return planner.get();
    }

    @Override
    public void write(Slice chunk) {
        Buffer copy = new Buffer(dataset.keyspace().storage().diskQueues()).append(chunk);
        ByteBuffer bytes = copy.contents().asByteBuffer();
        queuedBytes += copy.length();
        onExecutor(() -> writeAndSometimesSync(bytes), () -> {
            queuedBytes -= copy.length();
            copy.close();
            resume.run();
        });
    }

    @Override
    public boolean isBacklogged() {
        return queuedBytes > MAX_QUEUED_BYTES;
    }

    @Override
    public boolean isCancelled() {
        return over;
    }

    @Override
    public void end() {
        onExecutor(
                () -> {
                    try (FileChannel written = Objects.requireNonNull(channel)) {
                        written.force(true);
                    }
                    if (!over) {
                        Disk.rename(temporary, file);
                    }
                },
                () -> conclude(Optional.empty()));
    }

    public void cancel() {
        if (!over) {
            over = true;
            resume.run();
            dataset.loop()
                    .offload(
                            EXECUTOR,
                            this::removeTemporary,
                            failure -> failure.ifPresent(e ->
                                    dataset.log().warning("Cannot remove " + temporary + ": " + Disk.describe(e))));
        }
    }

    private void writeAndSometimesSync(ByteBuffer bytes) throws IOException {
        FileChannel open = Objects.requireNonNull(channel);
        unsyncedBytes += bytes.remaining();
        Disk.writeFully(open, bytes);
        if (unsyncedBytes >= SYNC_EVERY_BYTES) {
            unsyncedBytes = 0;
            open.force(false);
        }
    }

    /** After one failure the executor skips the rest, so that a file with a hole is never renamed into place. */
    private void onExecutor(Loop.Blocking work, Runnable afterwards) {
        Loop.Blocking guarded = () -> {
            if (!failed && !over) {
                failed = true;
                work.run();
                failed = false;
            }
        };
        dataset.loop().offload(EXECUTOR, guarded, failure -> {
            if (failure.isPresent()) {
                conclude(failure);
            }
            afterwards.run();
        });
    }

    private void conclude(Optional<IOException> failure) {
        if (over) {
            return;
        }
        if (failure.isPresent()) {
            cancel();
        }
        over = true;
        whenDone.accept(failure);
    }

    private void removeTemporary() throws IOException {
        if (channel != null) {
            channel.close();
            Files.deleteIfExists(temporary);
        }
    }
}
