package dev.redshank.store;

import dev.redshank.memory.LongStack;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Ways to go over a database's keys, expired ones included. A visitor may delete the key it is given, and no other. */
public final class KeyScan {
    private static final int KEYS_PER_BATCH = 64;

    /** A place in the scan of a slot. */
    public record Position(int slot, long offset) {}

    private KeyScan() {}

    /**
     * Visits about {@code count} keys from the cursor on, and returns the next cursor, which is 0 after the last key.
     */
    public static long page(Database database, long cursor, long count, Consumer<Value> visitor) {
        long end = database.tables().end();
        long next = cursor < 0 ? end : visit(database, cursor, end, count, visitor);
        return next >= end ? 0 : next;
    }

    public static void all(Database database, Consumer<Value> visitor) {
        page(database, 0, Long.MAX_VALUE, visitor);
    }

    /** Visits at least {@code count} keys of a slot, or all of them. In cluster mode only. */
    public static void slot(Database database, int slot, long count, Consumer<Value> visitor) {
        visit(database, KeyTables.startOf(slot), KeyTables.startOf(slot + 1), count, visitor);
    }

    /** Visits about {@code count} keys from a position on, in the slots before {@code endSlot}, and returns where to go on. */
    public static Position slots(Database database, Position from, int endSlot, long count, Consumer<Value> visitor) {
        long end = KeyTables.startOf(endSlot);
        long next =
                visit(database, KeyTables.startOf(from.slot()) + KeyTables.hashAt(from.offset()), end, count, visitor);
        return next >= end
                ? new Position(Math.max(endSlot, from.slot() + 1), 0)
                : new Position(KeyTables.slotAt(next), KeyTables.hashAt(next));
    }

    /** Any key, or null if there is none. */
    public static @Nullable Value random(Database database) {
        KeyTables tables = database.tables();
        return database.size() == 0
                ? null
                : database.keyspace().handles().next().bind(tables, tables.random());
    }

    private static long visit(Database database, long from, long limit, long count, Consumer<Value> visitor) {
        Keyspace keyspace = database.keyspace();
        Value value = new Value(keyspace.storage());
        LongStack found = new LongStack();
        long cursor = from;
        for (long left = count; left > 0 && cursor < limit; left -= found.size()) {
            found.clear();
            cursor = database.tables().scan(cursor, limit, (int) Math.min(left, KEYS_PER_BATCH), false, found);
            Prefetcher.touch(found);
            long scope = keyspace.openScope();
            for (int i = 0; i < found.size(); i++) {
                keyspace.storage().progress().step();
                visitor.accept(value.bind(database.tables(), found.get(i)));
            }
            keyspace.closeScope(scope);
        }
        return cursor;
    }
}
