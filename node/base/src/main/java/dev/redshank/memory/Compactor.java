package dev.redshank.memory;

/**
 * Reduces fragmentation by moving blocks. Only a block's owner knows what points at it, so during a pass the owners
 * offer every block in turn.
 */
public interface Compactor {
    /** The fragmentation in bytes: what a pass could give back if every block could move. */
    long reclaimableBytes();

    /** Begins a pass. The previous one must have ended. */
    void beginPass();

    /**
     * Offers a block for moving, and returns its address. If the address is new, the block has been copied and the old
     * one freed.
     */
    long offer(long address, long bytes);

    /** Does one step of the clean-up that ends a pass, and returns whether more steps are left. */
    boolean endPassStep();
}
