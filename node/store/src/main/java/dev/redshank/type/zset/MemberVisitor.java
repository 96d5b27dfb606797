package dev.redshank.type.zset;

import dev.redshank.memory.Slice;

/** Sees members in turn. It must not change the set, and the slice is valid only during the call. */
@FunctionalInterface
public interface MemberVisitor {
    /** Takes a member, and returns whether to go on. */
    boolean visit(Slice member, double score);
}
