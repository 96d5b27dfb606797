package dev.redshank.type.hash;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Value;
import dev.redshank.store.table.Entry;
import dev.redshank.type.MemberListener;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks hashes up so that a command never sees an expired field. A primary deletes a bounded number of them on each
 * use, and logs that as HDEL. The others, and all on a replica, are hidden until they are deleted.
 */
public final class FieldExpiry {
    static final int MAX_FIELDS_PER_STEP = 256;

    private FieldExpiry() {}

    /** Looks a hash up for reading, and throws WRONGTYPE if the key holds another type. */
    public static @Nullable HashValue read(Database database, Slice key) {
        return open(database, database.lookupForRead(key, HashType.DEFINITION));
    }

    /** A view of a hash that was looked up, or null if there is none or its last fields have just been deleted. */
    public static @Nullable HashValue open(Database database, @Nullable Value hash) {
        if (hash == null) {
            return null;
        }
        if (!hasDueFields(database, hash)) {
            return new HashValue(hash);
        }
        if (database.keyspace().expiryMode() == ExpiryMode.DELETE
                && !deleteEarliest(database, hash).keyRemains()) {
            return null;
        }
        return new HashValue(hash, hash.storage().clock().unixMs());
    }

    public static boolean hasDueFields(Database database, Value hash) {
        return hash.hasExpiringFields()
                && database.isDue(FieldTable.expiryHeap(hash).earliestTime());
    }

    /**
     * Deletes a field that a write is about to touch, if it has expired. Even a writable replica does so, because the
     * write must not build on what its client cannot see. Returns false if the key was deleted with its last field.
     */
    public static boolean deleteIfDue(Database database, Value hash, Slice field) {
        HashValue all = new HashValue(hash);
        if (!all.seek(field) || !database.isDue(all.expiresAt())) {
            return true;
        }
        hash.beforeWrite();
        all.remove(field);
        return report(database, hash, List.of(field)).keyRemains();
    }

    record Deletion(int fields, boolean keyRemains) {}

    /** Deletes a bounded number of expired fields, earliest first. The hash must have at least one. */
    static Deletion deleteEarliest(Database database, Value hash) {
        hash.beforeWrite();
        long scope = database.keyspace().openScope();
        List<Slice> fields = new ArrayList<>();
        while (fields.size() < MAX_FIELDS_PER_STEP && hasDueFields(database, hash)) {
            long entry = FieldTable.expiryHeap(hash).earliestEntry();
            fields.add(hash.storage().scratch().copy(Entry.key(entry, new Slice())));
            MemberListener.tell(hash, fields.getLast());
            FieldTable.remove(hash, Entry.hash(entry), entry);
        }
        Deletion deletion = report(database, hash, fields);
        database.keyspace().closeScope(scope);
        return deletion;
    }

    private static Deletion report(Database database, Value hash, List<Slice> fields) {
        Slice key = hash.storage().scratch().copy(hash.key());
        boolean emptied = new HashValue(hash).isEmpty();
        if (emptied) {
            database.delete(hash);
        }
        database.keyspace().statistics().expiredFields += fields.size();
        database.changedByNode(
                key, "HDEL", Stream.concat(Stream.of(key), fields.stream()).toArray(Slice[]::new));
        database.notifyKeyspaceEvent(key, EventClass.HASH, "hexpired");
        database.notifyFieldEvent(key, "hexpired", fields);
        if (emptied) {
            database.notifyKeyspaceEvent(key, EventClass.GENERIC, "del");
        }
        return new Deletion(fields.size(), !emptied);
    }
}
