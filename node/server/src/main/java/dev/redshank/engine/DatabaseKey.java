package dev.redshank.engine;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;

/**
 * A key and its database, copied to the heap for the maps of blocked and watching clients. It is comparable so that a
 * HashMap stays fast when a client picks names that collide.
 */
public record DatabaseKey(int database, String key) implements Comparable<DatabaseKey> {
    public static DatabaseKey of(Database database, Slice key) {
        return new DatabaseKey(database.index(), key.toString());
    }

    @Override
    public int compareTo(DatabaseKey other) {
        return database == other.database ? key.compareTo(other.key) : Integer.compare(database, other.database);
    }
}
