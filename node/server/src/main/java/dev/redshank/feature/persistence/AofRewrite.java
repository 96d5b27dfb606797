package dev.redshank.feature.persistence;

import dev.redshank.platform.Loop;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** One rewrite: at a snapshot's instant the log moves to a new increment, and the snapshot becomes the new base. */
final class AofRewrite {
    /** Hears of the snapshot's instant, and of the rewrite's end. */
    interface Owner {
        /** Returns the point of the log that the snapshot shows. */
        AofWriter.Point atInstant(AofRewrite rewrite);

        void succeeded(AofWriter.Point shown, long bytes);

        void failed(IOException cause);
    }

    private final Dataset dataset;
    private final AofDirectory directory;
    private final AofWriter writer;
    private final Owner owner;
    private final SnapshotFile file;
    private final boolean rdbBase;
    private AofWriter.Point shown = new AofWriter.Point(0, 0);

    /** Read on the executor, so that a rewrite that was cancelled at the last moment commits nothing. */
    private volatile boolean over;

    AofRewrite(Dataset dataset, AofDirectory directory, AofWriter writer, Owner owner) {
        this.dataset = dataset;
        this.directory = directory;
        this.writer = writer;
        this.owner = owner;
        this.rdbBase = dataset.settings().aof.rdbBase.get();
        this.file = new SnapshotFile(
                dataset, directory.pendingBase(), this::plan, failure -> proceed(failure, this::commit));
    }

    void start(Snapshots snapshots) {
        writer.then(directory::create, failure -> proceed(failure, () -> snapshots.request(file)));
    }

    void rotate(boolean continuesListedFiles) {
        writer.then(() -> directory.rotate(continuesListedFiles), failure -> proceed(failure, () -> {}));
    }

    void cancel() {
        over = true;
        file.cancel();
    }

    private SnapshotTarget.Plan plan() {
        shown = owner.atInstant(this);
        return rdbBase
                ? SnapshotTarget.Plan.everything(dataset.oldestSufficientVersion(), Map.of("aof-base", "1"))
                : SnapshotTarget.Plan.COMMANDS;
    }

    private void commit() {
        AtomicLong bytes = new AtomicLong();
        Loop.Blocking work = () -> {
            if (!over) {
                bytes.set(directory.commit(rdbBase));
            }
        };
        writer.then(work, failure -> proceed(failure, () -> owner.succeeded(shown, bytes.get())));
    }

    private void proceed(Optional<IOException> failure, Runnable next) {
        if (over) {
            return;
        }
        if (failure.isPresent()) {
            cancel();
            owner.failed(failure.get());
        } else {
            next.run();
        }
    }
}
