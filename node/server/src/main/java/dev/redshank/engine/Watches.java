package dev.redshank.engine;

import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys that clients WATCH, and the clients whose transaction must fail because one of them has changed. */
public final class Watches {
    private static final long OVERHEAD_BYTES = 300;

    /**
     * For each key and client, whether the key had already expired at WATCH. Deleting such a key does not count as a
     * change.
     */
    private final Map<DatabaseKey, Map<Client, Boolean>> watchers = new HashMap<>();

    private final Map<Client, List<DatabaseKey>> watched = new HashMap<>();
    private final Set<Client> invalidated = new HashSet<>();

    private final HeapShare heap;

    public Watches(HeapShare heap) {
        this.heap = heap;
    }

    public void touch(Database database, Slice key) {
        if (watchers.isEmpty()) {
            return;
        }
        Map<Client, Boolean> clients = watchers.get(DatabaseKey.of(database, key));
        if (clients != null) {
            invalidate(clients, database.lookupNoEffects(key) == null);
        }
    }

    /**
     * Touches each watched key that exists in the database. FLUSHDB, FLUSHALL and SWAPDB call it before and after their
     * change.
     */
    public void touchExisting(Database database) {
        long scope = database.keyspace().openScope();
        watchers.forEach((key, clients) -> {
            Value value = key.database() == database.index() ? peek(database.keyspace(), key) : null;
            if (value != null && database.isExpired(value)) {
                clients.replaceAll((_, _) -> true);
            } else if (value != null) {
                invalidate(clients, false);
            }
        });
        database.keyspace().closeScope(scope);
    }

    public boolean isInvalidated(Client client) {
        return invalidated.contains(client);
    }

    public int countOf(Client client) {
        return watched.getOrDefault(client, List.of()).size();
    }

    void watch(Client client, Database database, Slice key) {
        Value value = database.lookupNoEffects(key);
        DatabaseKey name = DatabaseKey.of(database, key);
        if (!heap.hasRoomFor(cost(name))) {
            // The client may ignore the error and send EXEC, which must then fail instead of running unguarded.
            invalidated.add(client);
            throw ErrorReply.err("watched keys may take at most " + HeapShare.LIMIT_BYTES + " bytes in all");
        }
        boolean expired = value != null && database.isExpired(value);
        if (watchers.computeIfAbsent(name, _ -> new HashMap<>()).putIfAbsent(client, expired) == null) {
            watched.computeIfAbsent(client, _ -> new ArrayList<>()).add(name);
            heap.take(cost(name));
        }
    }

    /** Whether no watched key has changed or expired. */
    boolean areUnchangedFor(Client client, Keyspace keyspace) {
        for (DatabaseKey key : watched.getOrDefault(client, List.of())) {
            Value value = peek(keyspace, key);
            boolean wasExpired = watchers.getOrDefault(key, Map.of()).getOrDefault(client, false);
            if (value != null
                    && !wasExpired
                    && keyspace.database(key.database()).isExpired(value)) {
                return false;
            }
        }
        return !isInvalidated(client);
    }

    void unwatchAll(Client client) {
        invalidated.remove(client);
        for (DatabaseKey key : Objects.requireNonNullElse(watched.remove(client), List.<DatabaseKey>of())) {
            heap.giveBack(cost(key));
            watchers.computeIfPresent(
                    key, (_, clients) -> clients.remove(client) != null && clients.isEmpty() ? null : clients);
        }
    }

    int clientCount() {
        return watched.size();
    }

    int keyCount() {
        return watchers.size();
    }

    private void invalidate(Map<Client, Boolean> clients, boolean deleted) {
        for (Map.Entry<Client, Boolean> watcher : clients.entrySet()) {
            if (!(deleted && watcher.setValue(false))) {
                invalidated.add(watcher.getKey());
            }
        }
    }

    private static long cost(DatabaseKey key) {
        return OVERHEAD_BYTES + key.key().length();
    }

    private static @Nullable Value peek(Keyspace keyspace, DatabaseKey key) {
        return keyspace.database(key.database())
                .lookupNoEffects(keyspace.storage().scratch().copy(key.key()));
    }
}
