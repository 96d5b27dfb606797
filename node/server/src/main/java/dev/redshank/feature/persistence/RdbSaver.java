package dev.redshank.feature.persistence;

import dev.redshank.platform.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Saves the RDB file, on request and by the {@code save} rules, and remembers how that went. */
public final class RdbSaver {
    private static final long RETRY_SECONDS = 5;

    private final Dataset dataset;
    private final Snapshots snapshots;
    private final Supplier<Map<String, String>> replicationAux;
    private final List<Consumer<Optional<IOException>>> waiting = new ArrayList<>();
    private @Nullable SnapshotFile running;
    private long savedChanges;
    private long changesInRunningSave;
    private long lastSaveSeconds;

    // The rules go by monotonic time, so that a step of the wall clock delays no save.
    private long savedAtMs;
    private long attemptedAtMs;

    private long lastDurationSeconds = -1;
    private long saves;
    private long failuresInARow;

    public RdbSaver(Dataset dataset, Snapshots snapshots, Supplier<Map<String, String>> replicationAux) {
        this.dataset = dataset;
        this.snapshots = snapshots;
        this.replicationAux = replicationAux;
        this.lastSaveSeconds = dataset.clock().unixSeconds();
        this.savedAtMs = dataset.clock().elapsedMs();
    }

    public boolean isSaving() {
        return running != null;
    }

    public boolean hasRules() {
        return !dataset.settings().saveRules.get().isEmpty();
    }

    /** Whether writes must be refused because they could not be saved. */
    public boolean blocksWrites() {
        return failuresInARow > 0
                && hasRules()
                && dataset.settings().stopWritesOnSaveError.get();
    }

    public long lastSaveSeconds() {
        return lastSaveSeconds;
    }

    /** Saves the data as it is now or later. A save that is running is older than that, so this one replaces it. */
    public void save(Consumer<Optional<IOException>> whenDone) {
        if (running != null) {
            running.cancel();
        }
        waiting.add(whenDone);
        attemptedAtMs = dataset.clock().elapsedMs();
        running = new SnapshotFile(dataset, dataset.settings().rdbFile(), this::plan, this::finished);
        snapshots.request(running);
    }

    public void saveInBackground() {
        save(_ -> {});
    }

    public void cancel() {
        if (running != null) {
            running.cancel();
            running = null;
            tellWaiting(Optional.of(new IOException("the save was cancelled")));
        }
    }

    /** Records that the data equals what is on disk. */
    public void markClean() {
        savedChanges = dataset.keyspace().changes();
    }

    public void tick() {

        if (isSaving() || (failuresInARow > 0 && secondsSince(attemptedAtMs) < RETRY_SECONDS)) {
            return;
        }
        for (PersistenceSettings.SaveRule rule : dataset.settings().saveRules.get()) {
            // A failed save stops writes, so waiting for more changes before the next try could be waiting for ever.
            if (failuresInARow > 0
                    || (unsavedChanges() >= rule.changes() && secondsSince(savedAtMs) >= rule.seconds())) {
                dataset.log()
                        .notice(unsavedChanges() + " changes in " + secondsSince(savedAtMs) + " seconds. Saving...");
                saveInBackground();
                return;
            }
        }
    }

    public void describe(BiConsumer<String, Object> field) {
        field.accept("rdb_changes_since_last_save", unsavedChanges());
        field.accept("rdb_bgsave_in_progress", isSaving());
        field.accept("rdb_last_save_time", lastSaveSeconds);
        field.accept("rdb_last_bgsave_status", failuresInARow > 0 ? "err" : "ok");
        field.accept("rdb_last_bgsave_time_sec", lastDurationSeconds);
        field.accept("rdb_current_bgsave_time_sec", isSaving() ? secondsSince(attemptedAtMs) : -1);
        field.accept("rdb_saves", saves);
        field.accept("rdb_saves_consecutive_failures", failuresInARow);
    }

    private long unsavedChanges() {
        return dataset.keyspace().changes() - savedChanges;
    }

    private SnapshotTarget.Plan plan() {
        changesInRunningSave = dataset.keyspace().changes();
        return SnapshotTarget.Plan.everything(dataset.oldestSufficientVersion(), replicationAux.get());
    }

    private void finished(Optional<IOException> failure) {
        running = null;
        failuresInARow = failure.isPresent() ? failuresInARow + 1 : 0;
        lastDurationSeconds = secondsSince(attemptedAtMs);
        if (failure.isPresent()) {
            dataset.log().warning("Cannot save " + dataset.settings().rdbFile() + ": " + Disk.describe(failure.get()));
        } else {
            saves++;
            savedChanges = changesInRunningSave;
            lastSaveSeconds = dataset.clock().unixSeconds();
            savedAtMs = dataset.clock().elapsedMs();
            dataset.log().notice("DB saved on disk");
        }
        tellWaiting(failure);
    }

    private void tellWaiting(Optional<IOException> failure) {
        List<Consumer<Optional<IOException>>> callbacks = List.copyOf(waiting);
        waiting.clear();
        callbacks.forEach(callback -> callback.accept(failure));
    }

    private long secondsSince(long atMs) {
        return (dataset.clock().elapsedMs() - atMs) / 1000;
    }
}
