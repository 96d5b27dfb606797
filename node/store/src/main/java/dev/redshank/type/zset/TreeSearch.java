package dev.redshank.type.zset;

import static dev.redshank.type.zset.TreeNode.child;
import static dev.redshank.type.zset.TreeNode.entry;
import static dev.redshank.type.zset.TreeNode.isLeaf;
import static dev.redshank.type.zset.TreeNode.score;
import static dev.redshank.type.zset.TreeNode.slots;
import static dev.redshank.type.zset.TreeNode.weight;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import dev.redshank.store.table.Entry;

/** Reads a {@link RankTree}, given its root, which is 0 if the tree is empty. */
final class TreeSearch {
    /** A condition that holds for a leading run of the members, and for no others. */
    @FunctionalInterface
    interface Prefix {
        boolean includes(double score, long entry);
    }

    private TreeSearch() {}

    /** Counts the members for which the condition holds. */
    static int count(long root, Prefix prefix) {
        int count = 0;
        for (long node = root; node != 0; ) {
            int low = 0;
            for (int high = slots(node); low < high; ) {
                int middle = (low + high) >>> 1;
                if (prefix.includes(score(node, middle), entry(node, middle))) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            if (low == 0 || isLeaf(node)) {
                return count + low;
            }
            count += TreeNode.weightBefore(node, low - 1);
            node = child(node, low - 1);
        }
        return count;
    }

    /** The rank of an entry that the tree holds under this score. */
    static int rank(long root, double score, long entry) {
        int rank = 0;
        for (long node = root; ; ) {
            int index = slotsUpTo(node, score, entry) - 1;
            rank += TreeNode.weightBefore(node, index);
            if (isLeaf(node)) {
                return rank;
            }
            node = child(node, index);
        }
    }

    /** How many of a node's slots sort before this member, or are it. An entry is read only to break a tie. */
    static int slotsUpTo(long node, double score, long entry) {
        int low = 0;
        for (int high = slots(node); low < high; ) {
            int middle = (low + high) >>> 1;
            double other = score(node, middle);
            if (other < score || (other == score && compareMembers(entry(node, middle), entry) <= 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Visits the ranks from one up to another, counted from this node's first member. Returns false if stopped. */
    static boolean visit(long node, int from, int to, boolean reverse, Slice view, MemberVisitor visitor) {
        if (isLeaf(node)) {
            for (int i = from; i < to; i++) {
                int index = reverse ? to - 1 - (i - from) : i;
                if (!visitor.visit(Entry.key(entry(node, index), view), score(node, index))) {
                    return false;
                }
            }
            return true;
        }
        int index = 0;
        int start = 0;
        while (start + weight(node, index) <= (reverse ? to - 1 : from)) {
            start += weight(node, index++);
        }
        while (true) {
            int end = start + weight(node, index);
            int first = Math.max(from, start) - start;
            if (!visit(child(node, index), first, Math.min(to, end) - start, reverse, view, visitor)) {
                return false;
            }
            if (reverse ? start <= from : end >= to) {
                return true;
            }
            index += reverse ? -1 : 1;
            start = reverse ? start - weight(node, index) : end;
        }
    }

    /** The memory that the nodes take. It reads only the branches. */
    static long bytes(long node) {
        int level = TreeNode.level(node);
        long bytes = Allocator.footprint(TreeNode.bytes(level));
        for (int i = 0; level > 0 && i < slots(node); i++) {
            bytes += level == 1 ? Allocator.footprint(TreeNode.bytes(0)) : bytes(child(node, i));
        }
        return bytes;
    }

    private static int compareMembers(long left, long right) {
        return left == right ? 0 : Entry.key(left, new Slice()).compareBytes(Entry.key(right, new Slice()));
    }
}
