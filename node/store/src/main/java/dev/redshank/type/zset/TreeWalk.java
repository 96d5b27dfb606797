package dev.redshank.type.zset;

import dev.redshank.memory.Mover;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.table.HashTable;

/** Walks a large sorted set: a leaf of its tree at a time with that leaf's members, and then its table. */
final class TreeWalk implements StructureWalk {
    private final Mover mover;
    private int rank;
    private long tableCursor;

    TreeWalk(Mover mover) {
        this.mover = mover;
    }

    @Override
    public boolean step(long payload) {
        if (rank < HashTable.size(payload)) {
            IndexedMembers.setRoot(payload, visit(payload, IndexedMembers.root(payload), rank));
            return true;
        }
        tableCursor = HashTable.compactSegment(payload, tableCursor, mover);
        return tableCursor != HashTable.END;
    }

    /**
     * Descends to the leaf that holds the member with this rank under the node, offers the blocks on the way, and
     * returns the node's address.
     */
    private long visit(long table, long oldNode, int within) {
        boolean isNew = within == 0 || TreeNode.isLeaf(oldNode);
        long node = isNew ? mover.offer(oldNode, TreeNode.bytes(TreeNode.level(oldNode))) : oldNode;
        if (TreeNode.isLeaf(node)) {
            for (int i = 0; i < TreeNode.slots(node); i++) {
                long entry = HashTable.compactEntry(table, TreeNode.entry(node, i), mover);
                TreeNode.setKey(node, i, TreeNode.score(node, i), entry);
            }
            rank += TreeNode.slots(node) - within;
            return node;
        }
        int index = 0;
        int left = within;
        while (left >= TreeNode.weight(node, index)) {
            left -= TreeNode.weight(node, index++);
        }
        TreeNode.setChild(node, index, visit(table, TreeNode.child(node, index), left));
        return node;
    }
}
