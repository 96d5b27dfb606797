package dev.redshank.store;

import dev.redshank.memory.Compactor;
import dev.redshank.memory.LongStack;
import dev.redshank.memory.Mover;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Offers every block of a keyspace to the allocator's compactor, a few at a time. Between steps it keeps only cursors,
 * so the data may change in any way. No {@link Value} of a stored key may be in use during a step.
 */
public final class Defragmenter {
    private static final int KEYS_PER_STEP = 32;

    /**
     * A structured value whose walk needs more steps. Each step looks it up again by its place, because it may be gone.
     */
    private record Unfinished(Database database, long place, ValueType type, StructureWalk walk) {}

    private final Keyspace keyspace;
    private final Compactor compactor;
    private final Mover mover;
    private final Value value;
    private final LongStack found = new LongStack();
    private final Queue<Unfinished> unfinished = new ArrayDeque<>();
    private int database;
    private long cursor;

    public Defragmenter(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.compactor = keyspace.storage().allocator().compactor();
        this.mover = new Mover(compactor);
        this.value = new Value(keyspace.storage());
    }

    public Mover mover() {
        return mover;
    }

    /** Begins a pass, which must then be stepped to its end. */
    public void begin() {
        compactor.beginPass();
        rewind();
    }

    /** Makes the pass that is under way visit every key from now on. */
    public void rewind() {
        database = 0;
        cursor = 0;
    }

    /** Skips the remaining keys, which leaves only the steps that end the pass. */
    public void skipToEnd() {
        database = keyspace.databases().size();
        unfinished.clear();
    }

    /** Does one step of the pass, and returns whether more are left. */
    public boolean step() {
        if (!unfinished.isEmpty()) {
            if (!resume(unfinished.element())) {
                unfinished.remove();
            }
        } else if (database < keyspace.databases().size()) {
            visitKeys(keyspace.database(database));
        } else {
            return compactor.endPassStep();
        }
        return true;
    }

    private void visitKeys(Database current) {
        KeyTables tables = current.tables();
        long slotStart = cursor - KeyTables.hashAt(cursor);
        long table = tables.tableAt(cursor);
        found.clear();
        cursor = slotStart + HashTable.compactAndScan(table, cursor - slotStart, KEYS_PER_STEP, mover, found);
        Prefetcher.touch(found);
        for (int i = 0; i < found.size(); i++) {
            if (keyspace.storage().pins().isPinned(found.get(i))) {
                continue;
            }
            long entry = HashTable.compactEntry(table, found.get(i), mover);
            if (Entry.has(entry, Entry.STRUCTURED)) {
                ValueType type = keyspace.storage().types().of(entry);
                StructureWalk walk = type.representation().walk(keyspace.storage(), mover);
                unfinished.add(new Unfinished(current, value.bind(tables, entry).place(), type, walk));
            }
        }
        if (cursor >= tables.end()) {
            database++;
            cursor = 0;
        }
    }

    private boolean resume(Unfinished structure) {
        KeyTables tables = structure.database().tables();
        long hash = KeyTables.hashAt(structure.place());
        found.clear();
        HashTable.scan(tables.tableAt(structure.place()), hash, 1, false, found);
        for (int i = 0; i < found.size(); i++) {
            long entry = found.get(i);
            if (Entry.has(entry, Entry.STRUCTURED)
                    && Entry.typeTag(entry) == structure.type().tag()
                    && Entry.hash(entry) == hash) {
                return !keyspace.storage().pins().isPinned(entry)
                        && structure.walk().step(Entry.payloadAddress(entry));
            }
        }
        return false;
    }
}
