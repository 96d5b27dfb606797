package dev.redshank.memory;

/** Closes the gaps between blocks. Only a block's owner knows what points at it, so a pass offers every block in turn. */
public interface Compactor {
    /** What a pass could give back if every block could move. */
    long reclaimableBytes();

    /** The previous pass must have ended. */
    void beginPass();

    /** Returns the block's address. If that is new, the block has been copied there and the old one freed. */
    long offer(long address, long bytes);

    /** Does a little of what ends a pass, and returns whether more is left. */
    boolean endPassStep();
}
