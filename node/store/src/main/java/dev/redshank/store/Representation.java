package dev.redshank.store;

import dev.redshank.memory.Mover;

/** What the keyspace needs to know about how one type keeps its values. */
public interface Representation {
    /** The name that OBJECT ENCODING gives. */
    String encoding(Value value);

    /**
     * Frees a part of what a structured payload owns, a few thousand elements at most, and returns whether all of it is
     * now free. The progress is kept in the payload. A value that a failed load left half built must be freed too.
     */
    default boolean releaseStep(OffHeapStorage storage, long payload) {
        throw new IllegalStateException("this type has no structured values");
    }

    /** Starts a walk that defragments a structured value. */
    default StructureWalk walk(OffHeapStorage storage, Mover mover) {
        throw new IllegalStateException("this type has no structured values");
    }

    /** Fills an empty, detached value with a deep copy of a structured one. */
    default void copyStructure(Value source, Value target) {
        throw new IllegalStateException("this type has no structured values");
    }

    /** The memory that a structured payload owns, estimated from this many elements, or from all if 0. */
    default long structureBytes(Value value, int samples) {
        throw new IllegalStateException("this type has no structured values");
    }

    /**
     * Removes some expired fields from a value that has expiring fields, and the key if none is left. Returns how many
     * it removed.
     */
    default int expireFields(Database database, Value value) {
        throw new IllegalStateException("this type has no expiring fields");
    }
}
