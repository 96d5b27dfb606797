package dev.redshank.feature.persistence;

import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.store.Keyspace;

/** Everything that a snapshot holds, and the means to write it somewhere. */
public record Dataset(
        Keyspace keyspace, FunctionLibraries libraries, PersistenceSettings settings, Loop loop, Log log) {
    public Allocator allocator() {
        return keyspace.storage().allocator();
    }

    public Clock clock() {
        return keyspace.storage().clock();
    }

    /** Takes over what a loaded snapshot holds besides its keys. */
    public void adopt(RdbMetadata loaded) throws CorruptDataException {
        libraries.replaceAll(loaded.libraries());
        settings.noteOrigin(loaded);
        keyspace.database(0).setAuxFields(loaded.auxFields());
    }

    /** The oldest format that loses nothing, so that a user can always go back to Redis. */
    public RdbVersion oldestSufficientVersion() {
        return keyspace.hasTimedParts() ? settings.versionForTimedParts() : RdbVersion.REDIS_10;
    }
}
