package dev.redshank.type.zset;

import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.function.DoubleBinaryOperator;

/**
 * Collects members in any order, off the heap, and sorts them once. What is not installed is freed with the command.
 */
public final class SortedSetBuilder {
    private final Keyspace keyspace;
    private final Value value;
    private final IndexedMembers members;
    private long bytesSeen;

    public SortedSetBuilder(Keyspace keyspace, Slice key) {
        this.keyspace = keyspace;
        this.value = keyspace.detached(key, SortedSetType.DEFINITION, 0);
        this.members = IndexedMembers.create(value);
    }

    public int size() {
        return members.size();
    }

    /** Adds a member. One that is there already keeps its score. */
    public void add(Slice member, double score) {
        merge(member, score, (first, _) -> first);
    }

    /**
     * Adds a member or combines its scores. The combiner gets the score so far and the new one, and must not return
     * NaN.
     */
    public void merge(Slice member, double score, DoubleBinaryOperator combiner) {
        members.mergeUnindexed(member, score, combiner);
    }

    public void remove(Slice member) {
        members.removeUnindexed(member);
    }

    /** Ends the building, for a set that will only be read. */
    public SortedSetValue sorted() {
        members.indexAll();
        return new SortedSetValue(value);
    }

    /** Ends the building, and gives a detached set in the layout that suits its size. */
    public SortedSetValue forStorage() {
        SortedSetValue sorted = sorted();
        if (!sorted.visit(0, size(), false, (member, _) -> fitsPacked(member))) {
            return sorted;
        }
        SortedSetValue small = SortedSetValue.create(keyspace.detached(value.key(), SortedSetType.DEFINITION, 0));
        sorted.forEach(SortedSetValue.packed(small.value())::append);
        return small;
    }

    private boolean fitsPacked(Slice member) {
        bytesSeen += member.length();
        return SortedSetValue.fitsPacked(value, size(), member.length(), bytesSeen);
    }
}
