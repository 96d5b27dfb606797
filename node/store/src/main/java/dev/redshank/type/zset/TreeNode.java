package dev.redshank.type.zset;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;

/**
 * The layout of a node of a {@link RankTree}: its number of slots (4 bytes), its level (4), and the slots in order.
 *
 * <pre>
 * leaf slot:   0 score | 8 entry (48 bits)
 * branch slot: 0 score | 8 entry (48 bits) | 16 child | 24 members under the child
 * </pre>
 *
 * A branch slot repeats the first score and entry under its child, so one search serves both kinds.
 */
final class TreeNode {
    /** The slots in a node. With the header, a leaf then just fits 896 bytes and a branch 2 KB. */
    static final int CAPACITY = 63;

    private static final int LEVEL = 4;
    private static final int HEADER_BYTES = 8;
    private static final int LEAF_SLOT_BYTES = 14;
    private static final int BRANCH_SLOT_BYTES = 32;

    /** The offset of the word whose top 48 bits are a slot's entry. The word begins inside the score. */
    private static final int ENTRY_WORD = 6;

    private static final int ENTRY_SHIFT = 16;
    private static final int CHILD = 16;
    private static final int WEIGHT = 24;

    private TreeNode() {}

    /** Creates an empty node. Leaves have level 0. */
    static long create(Allocator allocator, int level) {
        long node = allocator.allocate(bytes(level));
        setSlots(node, 0);
        Memory.putInt(node + LEVEL, level);
        return node;
    }

    static void free(Allocator allocator, long node) {
        allocator.free(node, bytes(level(node)));
    }

    static int bytes(int level) {
        return HEADER_BYTES + CAPACITY * slotBytes(level);
    }

    static int slots(long node) {
        return Memory.getInt(node);
    }

    static int level(long node) {
        return Memory.getInt(node + LEVEL);
    }

    static boolean isLeaf(long node) {
        return level(node) == 0;
    }

    static double score(long node, int index) {
        return Double.longBitsToDouble(Memory.getLong(slot(node, index)));
    }

    static long entry(long node, int index) {
        return Memory.getLong(slot(node, index) + ENTRY_WORD) >>> ENTRY_SHIFT;
    }

    static void setKey(long node, int index, double score, long entry) {
        long slot = slot(node, index);
        Memory.putLong(slot + ENTRY_WORD, entry << ENTRY_SHIFT);
        Memory.putLong(slot, Double.doubleToRawLongBits(score));
    }

    static long child(long branch, int index) {
        return Memory.getLong(branchSlot(branch, index) + CHILD);
    }

    static int weight(long branch, int index) {
        return Memory.getInt(branchSlot(branch, index) + WEIGHT);
    }

    static void addWeight(long branch, int index, int change) {
        Memory.putInt(branchSlot(branch, index) + WEIGHT, weight(branch, index) + change);
    }

    /** The number of members under the slots before this index. */
    static int weightBefore(long node, int index) {
        if (isLeaf(node)) {
            return index;
        }
        int sum = 0;
        for (int i = 0; i < index; i++) {
            sum += weight(node, i);
        }
        return sum;
    }

    /** Makes a slot describe a child that is not empty. */
    static void setChild(long branch, int index, long child) {
        setKey(branch, index, score(child, 0), entry(child, 0));
        Memory.putLong(branchSlot(branch, index) + CHILD, child);
        Memory.putInt(branchSlot(branch, index) + WEIGHT, weightBefore(child, slots(child)));
    }

    /** Makes room for uninitialised slots. */
    static void open(long node, int index, int count) {
        copy(node, index, node, index + count, slots(node) - index);
        setSlots(node, slots(node) + count);
    }

    static void close(long node, int index, int count) {
        copy(node, index + count, node, index, slots(node) - index - count);
        setSlots(node, slots(node) - count);
    }

    /** Moves slots between two neighbours until the left one has this many. */
    static void share(long left, long right, int leftSlots) {
        int had = slots(left);
        if (leftSlots > had) {
            copy(right, 0, left, had, leftSlots - had);
            close(right, 0, leftSlots - had);
        } else {
            open(right, 0, had - leftSlots);
            copy(left, leftSlots, right, 0, had - leftSlots);
        }
        setSlots(left, leftSlots);
    }

    private static void copy(long from, int fromIndex, long to, int toIndex, int count) {
        Memory.copy(slot(from, fromIndex), slot(to, toIndex), (long) count * slotBytes(level(from)));
    }

    private static void setSlots(long node, int slots) {
        Memory.putInt(node, slots);
    }

    private static long slot(long node, int index) {
        return node + HEADER_BYTES + (long) index * slotBytes(level(node));
    }

    private static long branchSlot(long branch, int index) {
        return branch + HEADER_BYTES + (long) index * BRANCH_SLOT_BYTES;
    }

    private static int slotBytes(int level) {
        return level == 0 ? LEAF_SLOT_BYTES : BRANCH_SLOT_BYTES;
    }
}
