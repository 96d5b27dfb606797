package dev.redshank.feature.persistence;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceListener;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Snapshot;

/**
 * Takes a snapshot of one throwaway key at start-up. The JIT discards code that it compiled before the snapshot's
 * classes were first used, and clients would then wait while their writes are interpreted.
 */
final class SnapshotWarmup {
    private SnapshotWarmup() {}

    static void run(OffHeapStorage storage) {
        Keyspace keyspace = new Keyspace(storage, false, KeyspaceListener.NONE, _ -> {});
        long scope = keyspace.openScope();
        Slice key = storage.scratch().copy("key");
        keyspace.database(0).setString(key, null, key, Database.NO_EXPIRY);
        try (RdbWriter writer = new RdbWriter(keyspace, RdbVersion.REDIS_10, true, true, _ -> {})) {
            writer.begin(RdbMetadata.NONE);
            Snapshot snapshot = new Snapshot(keyspace, writer);
            while (snapshot.step()) {}
            writer.end();
        }
        keyspace.closeScope(scope);
        keyspace.releaseTo(keyspace.reclaimer());
        keyspace.reclaimer().drain();
    }
}
