package dev.redshank.feature.memory;

import dev.redshank.engine.Call;
import dev.redshank.engine.DatabaseKey;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.replication.Replication;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;

/**
 * Deletes the keys that clients of a writable replica have given an expiry, since its primary knows nothing of them. A key for which
 * the heap has no room stays, hidden, until it is written again.
 */
public final class ReplicaExpiry implements Feature {
    private static final int KEYS_PER_TICK = 1000;
    private static final int ENTRY_BYTES = 150;

    private final Keyspace keyspace;
    private final Replication replication;
    private final HeapShare heap;
    private final KeyList keys = new KeyList();
    /** The time tells a client's key from a later one of the primary, which only the primary may delete. */
    private final SequencedMap<DatabaseKey, Long> expiries = new LinkedHashMap<>();

    public ReplicaExpiry(Keyspace keyspace, Replication replication, HeapShare heap) {
        this.keyspace = keyspace;
        this.replication = replication;
        this.heap = heap;
    }

    public void wrote(Call call) {
        if (!replication.isReplica()
                || call.client().mustBeObeyed()
                || !call.command().collectKeys(call.request(), keys.clear())) {
            return;
        }
        for (int i = 0; i < keys.size(); i++) {
            Value value = call.db().lookupNoEffects(keys.key(i));
            long bytes = (long) ENTRY_BYTES + keys.key(i).length();
            if (value != null
                    && value.expires()
                    && heap.hasRoomFor(bytes)
                    && expiries.put(DatabaseKey.of(call.db(), keys.key(i)), value.expiresAt()) == null) {
                heap.take(bytes);
            }
        }
    }

    @Override
    public void tick() {
        for (int left = Math.min(KEYS_PER_TICK, expiries.size()); left > 0; left--) {
            Map.Entry<DatabaseKey, Long> oldest = expiries.pollFirstEntry();
            if (replication.isReplica() && outlives(oldest.getKey(), oldest.getValue())) {
                expiries.put(oldest.getKey(), oldest.getValue());
            } else {
                heap.giveBack((long) ENTRY_BYTES + oldest.getKey().key().length());
            }
        }
    }

    @Override
    public void describe(Info info) {
        info.add(Info.Section.STATS, "slave_expires_tracked_keys", expiries.size());
    }

    /** Deletes the key if its time has come, and returns whether it must be looked at again. */
    private boolean outlives(DatabaseKey name, long expiresAt) {
        long scope = keyspace.openScope();
        Database database = keyspace.database(name.database());
        Slice key = keyspace.storage().scratch().copy(name.key());
        Value value = database.lookupNoEffects(key);
        boolean lives = value != null
                && value.expiresAt() == expiresAt
                && (!database.isExpired(value) || database.lookupForWrite(key) != null);
        keyspace.closeScope(scope);
        return lives;
    }
}
