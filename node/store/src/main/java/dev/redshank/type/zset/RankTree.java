package dev.redshank.type.zset;

import static dev.redshank.type.zset.TreeNode.CAPACITY;
import static dev.redshank.type.zset.TreeNode.child;
import static dev.redshank.type.zset.TreeNode.isLeaf;
import static dev.redshank.type.zset.TreeNode.slots;

import dev.redshank.memory.Allocator;
import java.util.function.LongConsumer;

/**
 * Changes a B+tree of entries, ordered by score and then by key, whose branches count the members under each child. A
 * tree is its root's address, 0 when empty, and each change returns the new root. The tree does not own the entries.
 */
final class RankTree {
    private static final int MIN_SLOTS = CAPACITY / 3;

    /**
     * A full node shares its slots with a neighbour that has at most this many, instead of splitting. That keeps leaves
     * over 80% full.
     */
    private static final int ROOMY_SLOTS = CAPACITY - 4;

    private RankTree() {}

    static long insert(Allocator allocator, long oldRoot, double score, long entry) {
        long root = oldRoot == 0 ? TreeNode.create(allocator, 0) : oldRoot;
        if (slots(root) == CAPACITY) {
            root = TreeNode.create(allocator, TreeNode.level(oldRoot) + 1);
            TreeNode.open(root, 0, 1);
            TreeNode.setChild(root, 0, oldRoot);
        }
        long node = root;
        while (!isLeaf(node)) {
            int upTo = TreeSearch.slotsUpTo(node, score, entry);
            int index = Math.max(0, upTo - 1);
            if (slots(child(node, index)) == CAPACITY) {
                makeRoom(allocator, node, index);
                continue;
            }
            if (upTo == 0) {
                TreeNode.setKey(node, 0, score, entry);
            }
            TreeNode.addWeight(node, index, 1);
            node = child(node, index);
        }
        int index = TreeSearch.slotsUpTo(node, score, entry);
        TreeNode.open(node, index, 1);
        TreeNode.setKey(node, index, score, entry);
        return root;
    }

    /** Removes an entry, which the tree must hold under this score. */
    static long remove(Allocator allocator, long root, double score, long entry) {
        removeUnder(allocator, root, score, entry);
        return trimmed(allocator, root);
    }

    /** Removes a run of ranks a leaf at a time, and hands their entries to the disposer. */
    static long removeRange(Allocator allocator, long oldRoot, int from, int count, LongConsumer disposer) {
        long root = oldRoot;
        for (int left = count; left > 0; root = trimmed(allocator, root)) {
            left -= removeRun(allocator, root, from, left, disposer);
        }
        return root;
    }

    /**
     * Frees one branch of leaves, and returns whether the whole tree is free. A tree that is partly freed must not be
     * used for anything else.
     */
    static boolean releaseStep(Allocator allocator, long node) {
        while (!isLeaf(node) && slots(node) > 0) {
            if (!releaseStep(allocator, child(node, slots(node) - 1))) {
                return false;
            }
            TreeNode.close(node, slots(node) - 1, 1);
            if (TreeNode.level(node) > 1) {
                return false;
            }
        }
        TreeNode.free(allocator, node);
        return true;
    }

    /** Makes room in a full child. The branch itself is not full, because an insert makes room on its way down. */
    private static void makeRoom(Allocator allocator, long branch, int index) {
        if (index > 0 && slots(child(branch, index - 1)) <= ROOMY_SLOTS) {
            evenOut(branch, index - 1, child(branch, index));
        } else if (index + 1 < slots(branch) && slots(child(branch, index + 1)) <= ROOMY_SLOTS) {
            evenOut(branch, index, child(branch, index + 1));
        } else {
            TreeNode.open(branch, index + 1, 1);
            evenOut(branch, index, TreeNode.create(allocator, TreeNode.level(branch) - 1));
        }
    }

    private static void evenOut(long branch, int leftIndex, long right) {
        long left = child(branch, leftIndex);
        TreeNode.share(left, right, (slots(left) + slots(right)) / 2);
        TreeNode.setChild(branch, leftIndex, left);
        TreeNode.setChild(branch, leftIndex + 1, right);
    }

    private static void removeUnder(Allocator allocator, long node, double score, long entry) {
        int index = TreeSearch.slotsUpTo(node, score, entry) - 1;
        if (index < 0 || (isLeaf(node) && TreeNode.entry(node, index) != entry)) {
            throw new IllegalStateException("a member of a sorted set is missing from its tree");
        }
        if (isLeaf(node)) {
            TreeNode.close(node, index, 1);
        } else {
            removeUnder(allocator, child(node, index), score, entry);
            repair(allocator, node, index, 1);
        }
    }

    private static int removeRun(Allocator allocator, long node, int from, int most, LongConsumer disposer) {
        if (isLeaf(node)) {
            int count = Math.min(most, slots(node) - from);
            for (int i = 0; i < count; i++) {
                disposer.accept(TreeNode.entry(node, from + i));
            }
            TreeNode.close(node, from, count);
            return count;
        }
        int index = 0;
        int rank = from;
        while (rank >= TreeNode.weight(node, index)) {
            rank -= TreeNode.weight(node, index++);
        }
        int removed = removeRun(allocator, child(node, index), rank, most, disposer);
        repair(allocator, node, index, removed);
        return removed;
    }

    /** Updates a slot whose child has lost members, and may have none left. Every branch has two children or more. */
    private static void repair(Allocator allocator, long branch, int index, int removed) {
        long child = child(branch, index);
        if (slots(child) >= MIN_SLOTS) {
            TreeNode.addWeight(branch, index, -removed);
            TreeNode.setKey(branch, index, TreeNode.score(child, 0), TreeNode.entry(child, 0));
            return;
        }
        int leftIndex = Math.max(0, index - 1);
        long left = child(branch, leftIndex);
        long right = child(branch, leftIndex + 1);
        if (slots(left) + slots(right) > ROOMY_SLOTS) {
            evenOut(branch, leftIndex, right);
        } else {
            TreeNode.share(left, right, slots(left) + slots(right));
            TreeNode.free(allocator, right);
            TreeNode.close(branch, leftIndex + 1, 1);
            TreeNode.setChild(branch, leftIndex, left);
        }
    }

    private static long trimmed(Allocator allocator, long root) {
        if (slots(root) > (isLeaf(root) ? 0 : 1)) {
            return root;
        }
        long heir = isLeaf(root) ? 0 : child(root, 0);
        TreeNode.free(allocator, root);
        return heir;
    }
}
