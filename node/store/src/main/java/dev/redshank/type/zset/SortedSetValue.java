package dev.redshank.type.zset;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.ElementTable;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.type.MemberListener;
import java.util.Objects;
import java.util.function.ObjDoubleConsumer;

/**
 * A view of a sorted set, valid as long as its {@link Value}. Members are ordered by score and then by their bytes. A
 * range of ranks includes its start and excludes its end. No score is NaN, and no argument may be a view of this set.
 */
public final class SortedSetValue {
    private final Value value;
    private Members members;

    public SortedSetValue(Value value) {
        this.value = value;
        this.members = value.isStructured() ? new IndexedMembers(value) : packed(value);
    }

    /** Makes a new value an empty set. */
    public static SortedSetValue create(Value value) {
        new Listpack(value, value.storage().scratch()).clear();
        return new SortedSetValue(value);
    }

    public Value value() {
        return value;
    }

    public int size() {
        return members.size();
    }

    /** The member's score, or NaN if there is no such member. */
    public double score(Slice member) {
        return members.score(member);
    }

    /** The member's rank from 0, or -1 if there is no such member. */
    public int rank(Slice member) {
        return members.rank(member);
    }

    /** The rank at which a boundary lies. */
    public int countBefore(Boundary boundary) {
        return switch (boundary) {
            case Boundary.Score score -> members.countBefore(score);
            case Boundary.Member member -> members.countBefore(member);
            case Boundary.End end -> end == Boundary.End.FIRST ? 0 : size();
        };
    }

    /** Takes the large layout at once if this many members would need it. */
    public void expect(long count) {
        if (count > value.storage().settings().zsetMaxListpackEntries.get()) {
            unpack();
        }
    }

    /** Adds a member that the set does not have. */
    public void insert(Slice member, double score) {
        if (members instanceof PackedMembers
                && !fitsPacked(
                        value, size() + 1L, member.length(), value.payload().length())) {
            unpack();
        }
        MemberListener.tell(value, member);
        members.insert(member, score);
    }

    /** Changes the score of a member that the set has. */
    public void update(Slice member, double score) {
        MemberListener.tell(value, member);
        members.update(member, score);
    }

    /** Removes a member, and returns whether the set had it. */
    public boolean remove(Slice member) {
        MemberListener.tell(value, member);
        return members.remove(member);
    }

    public void removeRange(int from, int to) {
        if (holdsAny(from, to)) {
            for (MemberListener listener : value.listeners(MemberListener.class)) {
                forEach(from, to, false, (member, _) -> listener.beforeChange(member));
            }
            members.removeRange(from, to);
        }
    }

    /**
     * Visits a range of ranks, which are always counted from the lowest score. Returns false if the visitor stopped.
     */
    public boolean visit(int from, int to, boolean reverse, MemberVisitor visitor) {
        return !holdsAny(from, to) || members.visit(from, to, reverse, visitor);
    }

    /** As {@link #visit}, to the end of the range. */
    public void forEach(int from, int to, boolean reverse, ObjDoubleConsumer<Slice> action) {
        visit(from, to, reverse, (member, score) -> {
            action.accept(member, score);
            return true;
        });
    }

    public void forEach(ObjDoubleConsumer<Slice> action) {
        forEach(0, size(), false, action);
    }

    /** Visits about this many members from a cursor on, and returns the next cursor, which is 0 at the end. */
    public long scan(long cursor, long count, ObjDoubleConsumer<Slice> action) {
        return members.scan(cursor, count, action);
    }

    static PackedMembers packed(Value value) {
        Scratch scratch = value.storage().scratch();
        return new PackedMembers(new Listpack(value, scratch), scratch);
    }

    static boolean fitsPacked(Value value, long count, int longestMember, long otherBytes) {
        StoreSettings settings = value.storage().settings();
        return count <= settings.zsetMaxListpackEntries.get()
                && longestMember <= settings.zsetMaxListpackValue.get()
                && longestMember + otherBytes <= ElementTable.MAX_PACKED_BYTES;
    }

    private boolean holdsAny(int from, int to) {
        return Objects.checkFromToIndex(from, to, size()) < to;
    }

    private void unpack() {
        if (value.isStructured()) {
            return;
        }
        Scratch scratch = value.storage().scratch();
        int mark = scratch.mark();
        Members old = new PackedMembers(Listpack.reading(scratch.copy(value.payload()), scratch), scratch);
        members = IndexedMembers.create(value);
        old.scan(0, old.size(), members::insert);
        scratch.releaseTo(mark);
    }
}
