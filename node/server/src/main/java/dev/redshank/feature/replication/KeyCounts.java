package dev.redshank.feature.replication;

import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The key counts that INFO shows. INFO must not wait for replicas, so while writes are uncommitted it shows the counts
 * of an earlier, committed moment.
 */
public final class KeyCounts {
    public record Count(int database, long keys, long expiringKeys, long keysWithExpiringFields) {}

    private final Keyspace keyspace;
    private List<Count> committed = List.of();
    private @Nullable List<Count> pending;
    private long pendingOffset;
    private long committedOffset;

    KeyCounts(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Counts the databases that have keys. */
    List<Count> current() {
        List<Count> counts = new ArrayList<>(1);
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                counts.add(new Count(
                        database.index(), database.size(), database.expiringKeys(), database.keysWithExpiringFields()));
            }
        }
        return counts;
    }

    List<Count> committed() {
        return committed;
    }

    /**
     * Takes the present counts as committed. Data that has just been loaded has no earlier counts, and must not be
     * shown as empty.
     */
    void restart(long offset) {
        committed = current();
        committedOffset = offset;
        pending = null;
    }

    /** Follows the commit offset. It runs between commands, when the data ends with the write at {@code lastWrite}. */
    void advance(long commitOffset, long lastWrite) {
        if (pending != null && commitOffset >= pendingOffset) {
            committed = pending;
            committedOffset = pendingOffset;
            pending = null;
        }
        if (commitOffset >= lastWrite && lastWrite != committedOffset) {
            restart(lastWrite);
        } else if (pending == null && lastWrite != committedOffset) {
            pending = current();
            pendingOffset = lastWrite;
        }
    }
}
