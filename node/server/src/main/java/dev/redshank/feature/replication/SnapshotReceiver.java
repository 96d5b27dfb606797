package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import dev.redshank.store.Keyspace;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Loads a primary's snapshot beside the old data and swaps the two only when it is whole, so a broken transfer loses
 * nothing. The old data goes earlier only if memory runs short.
 */
final class SnapshotReceiver {
    /** The snapshot is whole, and must not replace this node's data. */
    static final class RefusedException extends IOException {
        RefusedException(String reason) {
            super(reason);
        }
    }

    private final Dataset dataset;
    private final Loading loading;
    private final History history;
    private final SyncGuard guard;
    private final Replicas replicas;
    private final ReplicationListener listener;
    private final ReplicationMemory memory;
    private @Nullable RdbInput incoming;
    private boolean oldDataIsGone;

    SnapshotReceiver(
            Dataset dataset,
            Loading loading,
            History history,
            SyncGuard guard,
            Replicas replicas,
            ReplicationListener listener,
            ReplicationMemory memory) {
        this.guard = guard;
        this.dataset = dataset;
        this.loading = loading;
        this.history = history;
        this.replicas = replicas;
        this.listener = listener;
        this.memory = memory;
    }

    void receive(RdbInput in, Handshake.Load load) throws IOException {
        Keyspace keyspace = dataset.keyspace();
        Keyspace staging = keyspace.newStaging(dataset.loop()::start);
        incoming = in;
        loading.begin(keyspace.size() == 0 ? Loading.Mode.BLOCKING : Loading.Mode.BESIDE, load.bytes());
        try {
            RdbMetadata metadata = RdbReader.load(in, staging);
            verifyEnd(in, load);
            long streamDatabase = Math.max(0, metadata.number("repl-stream-db").orElse(0));
            if (streamDatabase >= keyspace.databases().size()) {
                throw new CorruptDataException(
                        "its stream is in database " + streamDatabase + ", which this node lacks");
            }
            Optional<String> refusal = staging.size() == 0 ? guard.judgeEmptySnapshot(load.point()) : Optional.empty();
            if (refusal.isPresent()) {
                throw new RefusedException(refusal.get());
            }
            dataset.adopt(metadata);
            forgetOldData();
            keyspace.databases().forEach(database -> database.swap(staging.database(database.index())));
            keyspace.countChanges(keyspace.size() + 1);
            history.adopt(Optional.of(load.point()), metadata);
            guard.onDataAccepted();
        } finally {
            staging.releaseTo(keyspace.reclaimer());
            loading.end();
            if (oldDataIsGone) {
                listener.afterDataReplaced(history.isRecording());
            }
        }
        dataset.log().notice("Loaded " + keyspace.size() + " keys from the primary");
    }

    /** Called as the load goes on. Returns false while it should wait for old data to be freed. */
    boolean makeRoom() {
        // The old data is kept until the first key arrives, because an empty snapshot may be refused.
        boolean hasKeys = incoming != null && incoming.keys() > 0;
        if (hasKeys && loading.mode() == Loading.Mode.BESIDE && !memory.hasSpareMemory()) {
            dataset.log().warning("Dropping the old data before the sync is complete: two copies do not fit in memory");
            loading.block();
            forgetOldData();
            dataset.keyspace().databases().forEach(database -> database.flush(true));
        }
        return memory.hasSpareMemory() || dataset.keyspace().reclaimer().pending() == 0;
    }

    private void forgetOldData() {
        if (!oldDataIsGone) {
            guard.beforeFullSyncReplacesData();
        }
        oldDataIsGone = true;
        replicas.dropAll("this node's data is being replaced");
        history.forget();
        listener.beforeDataReplaced();
    }

    private static void verifyEnd(RdbInput in, Handshake.Load load) throws IOException {
        boolean whole = load.eofMark().isPresent()
                ? in.take(RandomId.LENGTH).toString().equals(load.eofMark().get())
                : in.offset() == load.bytes();
        if (!whole) {
            throw new CorruptDataException("it does not end where the primary said it would");
        }
    }
}
