package dev.redshank.store;

/**
 * Offers the blocks that a structured value owns to a {@link dev.redshank.memory.Mover}, a few at a time. Between steps
 * the value may change, move, or give way to another of its type, so a walk keeps no address.
 */
@FunctionalInterface
public interface StructureWalk {
    /** Offers the next few blocks, and returns whether more are left. */
    boolean step(long payload);
}
