package dev.redshank.engine;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;

/** A key on the heap, for the maps of clients that care about it. Comparable, so that colliding names stay cheap. */
public record DatabaseKey(int database, String key) implements Comparable<DatabaseKey> {
    public static DatabaseKey of(Database database, Slice key) {
        return new DatabaseKey(database.index(), key.toString());
    }

    @Override
    public int compareTo(DatabaseKey other) {
        return database == other.database ? key.compareTo(other.key) : Integer.compare(database, other.database);
    }
}
