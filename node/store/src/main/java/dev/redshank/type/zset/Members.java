package dev.redshank.type.zset;

import dev.redshank.memory.Slice;
import java.util.function.ObjDoubleConsumer;

/** One layout of a sorted set. {@link SortedSetValue} documents the operations. */
sealed interface Members permits PackedMembers, IndexedMembers {
    int size();

    double score(Slice member);

    int rank(Slice member);

    int countBefore(Boundary.Score boundary);

    int countBefore(Boundary.Member boundary);

    void insert(Slice member, double score);

    void update(Slice member, double score);

    boolean remove(Slice member);

    void removeRange(int from, int to);

    boolean visit(int from, int to, boolean reverse, MemberVisitor visitor);

    long scan(long cursor, long count, ObjDoubleConsumer<Slice> action);
}
