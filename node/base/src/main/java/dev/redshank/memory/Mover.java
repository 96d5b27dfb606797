package dev.redshank.memory;

/** The owners of blocks offer them to a {@link Compactor} through this class, which counts the offers and the moves. */
public final class Mover {
    private final Compactor compactor;
    private long offeredBytes;
    private long movedBytes;
    private long movedBlocks;
    private long keptBlocks;

    public Mover(Compactor compactor) {
        this.compactor = compactor;
    }

    /** See {@link Compactor#offer}. */
    public long offer(long block, long bytes) {
        long address = compactor.offer(block, bytes);
        offeredBytes += bytes;
        if (address == block) {
            keptBlocks++;
        } else {
            movedBytes += bytes;
            movedBlocks++;
        }
        return address;
    }

    /**
     * Offers a block whose only pointer is the word at {@code cell}, updates that word, and returns the block's
     * address.
     */
    public long offerAt(long cell, long bytes) {
        long address = offer(Memory.getLong(cell), bytes);
        Memory.putLong(cell, address);
        return address;
    }

    public long offeredBytes() {
        return offeredBytes;
    }

    public long movedBytes() {
        return movedBytes;
    }

    public long movedBlocks() {
        return movedBlocks;
    }

    public long keptBlocks() {
        return keptBlocks;
    }

    public void resetStatistics() {
        movedBlocks = 0;
        keptBlocks = 0;
    }
}
