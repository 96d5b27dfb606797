package dev.redshank.feature.persistence;

import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.List;
import java.util.Map;

/** Everything that a snapshot holds, and the means to write it somewhere. */
public final class Dataset {
    private static final String VALKEY_ORIGIN = "redshank-from-valkey";

    private final Keyspace keyspace;
    private final FunctionLibraries libraries;
    private final PersistenceSettings settings;
    private final Loop loop;
    private final Log log;
    private boolean cameFromValkey;
    private long skippedKeys;
    private Map<String, String> loadedAux = Map.of();

    public Dataset(Keyspace keyspace, FunctionLibraries libraries, PersistenceSettings settings, Loop loop, Log log) {
        this.keyspace = keyspace;
        this.libraries = libraries;
        this.settings = settings;
        this.loop = loop;
        this.log = log;
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public PersistenceSettings settings() {
        return settings;
    }

    public Loop loop() {
        return loop;
    }

    public Log log() {
        return log;
    }

    public Allocator allocator() {
        return keyspace.storage().allocator();
    }

    public Clock clock() {
        return keyspace.storage().clock();
    }

    /** Takes over what a loaded snapshot holds besides its keys. */
    public void adopt(RdbMetadata loaded) throws CorruptDataException {
        libraries.replaceAll(loaded.libraries());
        cameFromValkey = loaded.aux().containsKey("valkey-ver") || loaded.aux().containsKey(VALKEY_ORIGIN);
        loadedAux = loaded.aux();
        skippedKeys = loaded.skippedKeys().count();
        loaded.skippedKeys()
                .first()
                .forEach(key -> log.warning("Left out " + key + ", as rdb-skip-unknown-types allows"));
        if (skippedKeys > 0) {
            log.warning(
                    "Keys left out for their types: " + skippedKeys + ". The next save drops them from the file too");
        }
        keyspace.database(0).setAuxFields(loaded.auxFields());
    }

    /** The auxiliary fields of the snapshot that was loaded last. */
    public Map<String, String> loadedAux() {
        return loadedAux;
    }

    /** Fills an empty buffer with the value's DUMP payload. */
    public void dump(Value value, Buffer payload) {
        Dump.write(value, payload, settings.compression.get(), versionForExpiringFields());
    }

    /** Appends the value's DUMP payload as a RESP bulk string. A large value is pinned, and written when its turn comes. */
    public void dumpAsBulk(Value value, ByteQueue queue, RdbVersion forExpiringFields) {
        Dump.writeBulk(value, queue, settings.compression.get(), forExpiringFields);
    }

    /** Redis and Valkey each read only their own format for hash fields that expire. */
    public RdbVersion versionForExpiringFields() {
        PersistenceSettings.Dialect dialect = settings.dialect.get();
        boolean valkey = dialect == PersistenceSettings.Dialect.AUTO
                ? cameFromValkey
                : dialect == PersistenceSettings.Dialect.VALKEY;
        return valkey ? RdbVersion.VALKEY_80 : RdbVersion.REDIS_12;
    }

    /** The oldest format that loses nothing, so that a user can always go back to Redis. */
    RdbVersion oldestSufficientVersion() {
        return RdbVersion.toHold(keyspace, versionForExpiringFields());
    }

    /** How many keys the last load left out for their types. */
    long skippedKeys() {
        return skippedKeys;
    }

    List<String> librarySources() {
        return libraries.sources();
    }

    /** The auxiliary field by which this node's own files remember that the data came from Valkey. */
    Map<String, String> originAux() {
        return cameFromValkey ? Map.of(VALKEY_ORIGIN, "1") : Map.of();
    }
}
