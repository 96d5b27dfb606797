package dev.redshank.type.zset;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.ElementTable;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Value;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongConsumer;
import java.util.function.ObjDoubleConsumer;

/**
 * A large sorted set. Each member is an entry whose payload is its score. A hash table owns the entries and finds them
 * by name, and a {@link RankTree} orders them. The value's payload is the table, then the tree's root.
 */
final class IndexedMembers implements Members {
    private static final int ROOT = HashTable.BYTES;
    private static final int PAYLOAD_BYTES = ROOT + Long.BYTES;

    private final Value value;
    private final OffHeapStorage storage;

    IndexedMembers(Value value) {
        this.value = value;
        this.storage = value.storage();
    }

    /** Makes a value that owns no structure an empty set. */
    static IndexedMembers create(Value value) {
        ElementTable.create(value, PAYLOAD_BYTES);
        return new IndexedMembers(value);
    }

    static boolean releaseStep(OffHeapStorage storage, long payload) {
        if (root(payload) != 0 && !RankTree.releaseStep(storage.allocator(), root(payload))) {
            return false;
        }
        setRoot(payload, 0);
        return storage.tables().releaseStep(payload, storage.entries()::free);
    }

    @Override
    public int size() {
        return HashTable.size(table());
    }

    @Override
    public double score(Slice member) {
        long entry = HashTable.find(table(), member);
        return entry == 0 ? Double.NaN : scoreOf(entry);
    }

    @Override
    public int rank(Slice member) {
        long table = table();
        long entry = HashTable.find(table, member);
        return entry == 0 ? -1 : TreeSearch.rank(root(table), scoreOf(entry), entry);
    }

    @Override
    public int countBefore(Boundary.Score boundary) {
        return TreeSearch.count(
                root(table()), (score, _) -> boundary.after() ? score <= boundary.score() : score < boundary.score());
    }

    @Override
    public int countBefore(Boundary.Member boundary) {
        Slice view = new Slice();
        return TreeSearch.count(
                root(table()),
                (_, entry) -> Entry.key(entry, view).compareBytes(boundary.member()) < (boundary.after() ? 1 : 0));
    }

    @Override
    public void insert(Slice member, double score) {
        long table = table();
        index(table, newEntry(member, score));
    }

    @Override
    public void update(Slice member, double score) {
        long table = table();
        long entry = HashTable.find(table, member);
        unindex(table, entry);
        setScore(entry, score);
        index(table, entry);
    }

    @Override
    public boolean remove(Slice member) {
        long table = table();
        long entry = HashTable.find(table, member);
        if (entry != 0) {
            unindex(table, entry);
            ElementTable.remove(value, member.hash(), entry);
        }
        return entry != 0;
    }

    @Override
    public void removeRange(int from, int to) {
        long table = table();
        LongConsumer disposer = entry -> ElementTable.remove(value, Entry.hash(entry), entry);
        setRoot(table, RankTree.removeRange(storage.allocator(), root(table), from, to - from, disposer));
    }

    @Override
    public boolean visit(int from, int to, boolean reverse, MemberVisitor visitor) {
        return TreeSearch.visit(root(table()), from, to, reverse, new Slice(), (member, score) -> {
            storage.progress().step();
            return visitor.visit(member, score);
        });
    }

    @Override
    public long scan(long cursor, long count, ObjDoubleConsumer<Slice> action) {
        Slice view = new Slice();
        return ElementTable.scan(value, cursor, count, entry -> action.accept(Entry.key(entry, view), scoreOf(entry)));
    }

    /** How many members sort before this one would with this score. */
    int countBefore(double score, Slice member) {
        Slice view = new Slice();
        return TreeSearch.count(
                root(table()),
                (other, entry) -> other < score
                        || (other == score && Entry.key(entry, view).compareBytes(member) < 0));
    }

    /** Adds a member, or combines its two scores, in the table alone. {@link #indexAll} must follow. */
    void mergeUnindexed(Slice member, double score, DoubleBinaryOperator combiner) {
        long table = table();
        long entry = HashTable.find(table, member);
        if (entry == 0) {
            newEntry(member, score);
        } else {
            setScore(entry, combiner.applyAsDouble(scoreOf(entry), score));
        }
    }

    void removeUnindexed(Slice member) {
        long table = table();
        long entry = HashTable.find(table, member);
        if (entry != 0) {
            ElementTable.remove(value, member.hash(), entry);
        }
    }

    void indexAll() {
        long table = table();
        ElementTable.forEach(value, entry -> index(table, entry));
    }

    long structureBytes(int samples) {
        long root = root(table());
        return ElementTable.bytes(value, samples) + (root == 0 ? 0 : TreeSearch.bytes(root));
    }

    private long newEntry(Slice member, double score) {
        long entry = ElementTable.add(value, member, Double.BYTES);
        setScore(entry, score);
        return entry;
    }

    private void index(long table, long entry) {
        setRoot(table, RankTree.insert(storage.allocator(), root(table), scoreOf(entry), entry));
    }

    private void unindex(long table, long entry) {
        setRoot(table, RankTree.remove(storage.allocator(), root(table), scoreOf(entry), entry));
    }

    private long table() {
        return ElementTable.of(value);
    }

    static long root(long table) {
        return Memory.getLong(table + ROOT);
    }

    static void setRoot(long table, long root) {
        Memory.putLong(table + ROOT, root);
    }

    private static double scoreOf(long entry) {
        return Double.longBitsToDouble(Memory.getLong(Entry.payloadAddress(entry)));
    }

    private static void setScore(long entry, double score) {
        Memory.putLong(Entry.payloadAddress(entry), Double.doubleToRawLongBits(score));
    }
}
