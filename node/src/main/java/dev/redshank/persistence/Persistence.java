package dev.redshank.persistence;

import dev.redshank.config.StartupException;
import dev.redshank.disk.Disk;
import dev.redshank.persistence.rdb.RdbMetadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The node's files: what writes them, and what loads them. */
public final class Persistence {
    private final Dataset dataset;
    private final Snapshots snapshots;
    private final Loading loading;
    private final RdbSaver rdb;

    public Persistence(Dataset dataset, Supplier<Map<String, String>> replicationFacts) {
        this.dataset = dataset;
        this.snapshots = new Snapshots(dataset);
        this.loading = new Loading(dataset, snapshots);
        this.rdb = new RdbSaver(dataset, snapshots, replicationFacts);
    }

    public Dataset dataset() {
        return dataset;
    }

    public Snapshots snapshots() {
        return snapshots;
    }

    public Loading loading() {
        return loading;
    }

    public RdbSaver rdb() {
        return rdb;
    }

    /** Loads what the directory holds, or throws {@link StartupException} and leaves the files as they are. */
    public RdbMetadata loadAtStart() {
        Path file = dataset.settings().rdbFile();
        if (Files.notExists(file)) {
            return RdbMetadata.NONE;
        }
        try {
            RdbMetadata metadata = loading.loadRdbFile(file);
            dataset.log().notice("Loaded " + dataset.keyspace().size() + " keys from " + file);
            rdb.markClean();
            return metadata;
        } catch (IOException e) {
            throw new StartupException("cannot load " + file + ": " + Disk.describe(e));
        }
    }

    /** The error for a write, while the disk cannot take it. */
    public Optional<String> writeRefusal() {
        if (rdb.blocksWrites()) {
            return Optional.of(
                    "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to"
                            + " disk. Writes are refused until a save succeeds (see stop-writes-on-bgsave-error); the log has the cause.");
        }
        return Optional.empty();
    }

    public void tick() {
        if (!loading.isActive()) {
            rdb.tick();
        }
    }

    public void describe(BiConsumer<String, Object> field) {
        loading.describe(field);
        rdb.describe(field);
    }
}
