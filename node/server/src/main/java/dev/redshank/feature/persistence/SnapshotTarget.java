package dev.redshank.feature.persistence;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbVersion;
import java.util.Map;
import java.util.Optional;

/** Where a snapshot goes: a file, or replicas. */
public interface SnapshotTarget {
    /**
     * The format, extra auxiliary fields, and what to include. Without an RDB version the snapshot is written as
     * commands.
     */
    record Plan(Optional<RdbVersion> version, Map<String, String> aux, boolean withKeys, boolean withLibraries) {
        public static final Plan COMMANDS = new Plan(Optional.empty(), Map.of(), true, true);

        public static Plan everything(RdbVersion version, Map<String, String> aux) {
            return new Plan(Optional.of(version), aux, true, true);
        }
    }

    /**
     * Called at the instant that the snapshot shows, which is between commands. The target runs {@code resume} whenever
     * it may have stopped being backlogged, or has been cancelled.
     */
    Plan begin(Runnable resume);

    /** Must take the chunk even when backlogged, because a write cannot wait for an old value to be saved. */
    void write(Slice chunk);

    boolean isBacklogged();

    /** Whether more chunks would pile up in memory. A target that is only backlogged can still put them on disk. */
    default boolean isFull() {
        return isBacklogged();
    }

    /** A cancelled target gets no more calls. */
    boolean isCancelled();

    /** The last chunk has been written. */
    void end();
}
