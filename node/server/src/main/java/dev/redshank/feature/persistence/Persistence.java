package dev.redshank.feature.persistence;

import dev.redshank.config.StartupException;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.RdbMetadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Loads the node's files at start-up, keeps the RDB file and the AOF going, and knows when the disk has failed. */
public final class Persistence implements Feature {
    private static final long START_POLL_MS = 10;

    private final Dataset dataset;

    private final Loading loading;
    private final RdbSaver rdb;
    private final AppendOnlyFile aof;

    public Persistence(Dataset dataset, Loading loading, RdbSaver rdb, AppendOnlyFile aof) {
        this.dataset = dataset;
        this.loading = loading;
        this.rdb = rdb;
        this.aof = aof;
    }

    /**
     * Loads the AOF if it is on and exists, and otherwise the RDB file, so that turning the AOF on never loses the data.
     * Throws {@link StartupException} for a file that cannot be loaded, and leaves it as it is.
     */
    public RdbMetadata loadAtStart() {
        boolean appendOnly = dataset.settings().aof.enabled.get();
        SnapshotWarmup.run(dataset.keyspace().storage());
        loading.setStarting(true);
        RdbMetadata metadata = (appendOnly ? loadAof() : Optional.<RdbMetadata>empty()).orElseGet(this::loadRdb);
        rdb.markClean();
        if (appendOnly && !aof.isOn()) {
            createAof();
        }
        loading.setStarting(false);
        return metadata;
    }

    /** Stops the AOF before the data changes in a way that the write log does not show. */
    public void stopAof() {
        aof.stop();
    }

    /** Writes a new AOF from the data as it is now, if the AOF is on. */
    public void restartAof() {
        aof.restart();
    }

    /** Starts to save the RDB file, if there are save rules and the data is whole. */
    public void saveIfConfigured() {
        if (rdb.hasRules() && !loading.isActive()) {
            rdb.saveInBackground();
        }
    }

    /** The error for a write, while the disk cannot take it. */
    public Optional<String> writeRefusal() {
        if (rdb.blocksWrites()) {
            return Optional.of(
                    "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to"
                            + " disk. Writes are refused until a save succeeds (see stop-writes-on-bgsave-error); the log has the cause.");
        }
        return aof.failure().map(failure -> "MISCONF Errors writing to the AOF file: " + Disk.describe(failure));
    }

    @Override
    public void tick() {
        if (!loading.isActive()) {
            rdb.tick();
        }
        aof.tick();
    }

    @Override
    public void describe(Info info) {
        BiConsumer<String, Object> field = info.in(Info.Section.PERSISTENCE);
        loading.describe(field);
        rdb.describe(field);
        aof.describe(field);
    }

    private Optional<RdbMetadata> loadAof() {
        try {
            Optional<RdbMetadata> loaded = aof.load();
            loaded.ifPresent(
                    _ -> dataset.log().notice("Loaded " + dataset.keyspace().size() + " keys from the AOF"));
            return loaded;
        } catch (IOException e) {
            throw new StartupException("cannot load " + Disk.describe(e));
        }
    }

    private RdbMetadata loadRdb() {
        Path file = dataset.settings().rdbFile();
        if (Files.notExists(file)) {
            return RdbMetadata.NONE;
        }
        try {
            RdbMetadata metadata = loading.loadRdbFile(file);
            dataset.log().notice("Loaded " + dataset.keyspace().size() + " keys from " + file);
            return metadata;
        } catch (IOException e) {
            throw new StartupException("cannot load " + file + ": " + Disk.describe(e));
        }
    }

    /** No write is taken before there is a file to log it to. */
    private void createAof() {
        aof.restart();
        while (aof.isRewriting()) {
            dataset.loop().serveEverything(START_POLL_MS);
        }
        if (aof.rewriteFailure().isPresent()) {
            throw new StartupException("cannot create the AOF: "
                    + Disk.describe(aof.rewriteFailure().get()));
        }
    }
}
