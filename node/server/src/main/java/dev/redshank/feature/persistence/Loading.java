package dev.redshank.feature.persistence;

import dev.redshank.memory.Buffer;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.BiConsumer;

/**
 * The state of a load. A load keeps the data thread and lends it out now and then, which lets the node answer
 * LOADING, report progress and stay on the cluster bus.
 */
public final class Loading {
    /** While a file loads nobody is served data, and clients that poll should not slow it down. */
    private static final long TURN_PERIOD_NANOS = 25_000_000;

    /** What clients may do meanwhile. */
    public enum Mode {
        NONE,
        /** The data is incomplete. */
        BLOCKING,
        /** The new data is built beside the old, which is still served. */
        BESIDE
    }

    private final Dataset dataset;
    private final Snapshots snapshots;
    private Mode mode = Mode.NONE;
    private boolean starting;
    private long lastTurnNanos;
    private long startMs;
    private long totalBytes;
    private long loadedBytes;
    private long lastKeysLoaded;
    private long lastKeysExpired;

    public Loading(Dataset dataset, Snapshots snapshots) {
        this.dataset = dataset;
        this.snapshots = snapshots;
    }

    public Mode mode() {
        return starting ? Mode.BLOCKING : mode;
    }

    public boolean isActive() {
        return mode() != Mode.NONE;
    }

    /** Start-up counts as one load, from before its first file until after its last. */
    void setStarting(boolean isStarting) {
        starting = isStarting;
    }

    /** Begins a load. The expected size is 0 if it is not known. */
    public void begin(Mode newMode, long expectedBytes) {
        mode = newMode;
        startMs = dataset.clock().unixMs();
        totalBytes = expectedBytes;
        loadedBytes = 0;
        snapshots.hold(true);
    }

    /** Stops serving data, because the old data had to be dropped to make room. */
    public void block() {
        mode = Mode.BLOCKING;
    }

    public void end() {
        mode = Mode.NONE;
        lastKeysLoaded = dataset.keyspace().size();
        lastKeysExpired = 0;
        snapshots.hold(false);
    }

    /** Counts the keys that have gone since the load ended as expired, and not as loaded. */
    public void countExpired() {
        lastKeysExpired = lastKeysLoaded - dataset.keyspace().size();
        lastKeysLoaded -= lastKeysExpired;
    }

    public void count(long bytes) {
        loadedBytes += bytes;
    }

    /** Reads a file as part of this load. */
    public ByteSource read(FileChannel file) {
        ByteSource source = ByteSource.of(file);
        return new ByteSource() {
            @Override
            public boolean readInto(Buffer buffer) throws IOException {
                int before = buffer.length();
                boolean more = source.readInto(buffer);
                count(buffer.length() - before);
                serveMeanwhile(0);
                return more;
            }

            @Override
            public void serveMeanwhile(long maxWaitMs) {
                if (maxWaitMs > 0 || dataset.clock().advance() - lastTurnNanos >= TURN_PERIOD_NANOS) {
                    dataset.loop().serveEverything(maxWaitMs);
                    lastTurnNanos = dataset.clock().advance();
                }
            }
        };
    }

    /** Loads the keys and libraries of an RDB file into the node's own keyspace. */
    public RdbMetadata loadRdb(RdbInput in) throws IOException {
        RdbMetadata metadata = RdbReader.load(in, dataset.keyspace());
        dataset.adopt(metadata);
        return metadata;
    }

    public RdbMetadata loadRdbFile(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file);
                RdbInput in = new RdbInput(read(channel), dataset.allocator(), Long.MAX_VALUE)) {
            begin(Mode.BLOCKING, channel.size());
            return loadRdb(in);
        } finally {
            end();
        }
    }

    public void describe(BiConsumer<String, Object> field) {
        field.accept("loading", mode() == Mode.BLOCKING);
        field.accept("async_loading", mode == Mode.BESIDE);
        field.accept("rdb_last_load_keys_expired", lastKeysExpired);
        field.accept("rdb_last_load_keys_loaded", lastKeysLoaded);
        field.accept("rdb_last_load_keys_skipped", dataset.skippedKeys());
        if (isActive()) {
            double done = totalBytes == 0 ? 0 : (double) loadedBytes / totalBytes;
            double elapsedSeconds = (dataset.clock().unixMs() - startMs) / 1000.0;
            field.accept("loading_start_time", startMs / 1000);
            field.accept("loading_total_bytes", totalBytes);
            field.accept("loading_loaded_bytes", loadedBytes);
            field.accept("loading_loaded_perc", 100 * done);
            field.accept("loading_eta_seconds", done == 0 ? 1 : (long) (elapsedSeconds * (1 - done) / done));
        }
    }
}
