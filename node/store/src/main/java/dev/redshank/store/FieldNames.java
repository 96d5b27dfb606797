package dev.redshank.store;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The field names that many small hashes have in common, which those hashes store as a number. A name gets its number
 * after it has been added often, and keeps it until the process ends. When the table is full, other names are spelled out.
 *
 * <pre>
 * slot: 0 times added | 1 length | 2 the name
 * </pre>
 */
public final class FieldNames {
    public static final int COUNT = 4096;
    public static final int NONE = -1;

    private static final int SLOT_BYTES = 32;
    private static final int LENGTH = 1;
    private static final int NAME = 2;
    private static final int PROBES = 4;

    public static final int MAX_LENGTH = SLOT_BYTES - NAME;

    /**
     * How often a name must be added to get a number. A name that is really data, such as an id, usually loses its slot
     * sooner.
     */
    private static final int COMMON = 32;

    /** A name shorter than this takes no more room than a number does. */
    private static final int MIN_LENGTH = 2;

    /** The memory behind {@link #slots}, which this reference keeps alive. It is allocated on first use. */
    private @Nullable ByteBuffer memory;

    private final Slice slots = new Slice();
    private final Slice compared = new Slice();

    /** The name's number, or {@link #NONE}. */
    public int find(Slice name) {
        int slot = memory == null || !isEligible(name) ? NONE : slotOf(name);
        return slot != NONE && timesAdded(slot) == COMMON ? slot : NONE;
    }

    /** As {@link #find}, for a name that is being added to a hash. */
    public int add(Slice name) {
        if (!isEligible(name)) {
            return NONE;
        }
        if (memory == null) {
            memory = ByteBuffer.allocateDirect(COUNT * SLOT_BYTES);
            slots.view(memory, 0, memory.capacity());
        }
        int slot = slotOf(name);
        if (slot == NONE) {
            replaceRarest(name);
            return NONE;
        }
        slots.put(slot * SLOT_BYTES, Math.min(COMMON, timesAdded(slot) + 1));
        return timesAdded(slot) == COMMON ? slot : NONE;
    }

    public Slice name(int number, Slice into) {
        return into.view(slots, number * SLOT_BYTES + NAME, slots.get(number * SLOT_BYTES + LENGTH));
    }

    private static boolean isEligible(Slice name) {
        return name.length() >= MIN_LENGTH && name.length() <= MAX_LENGTH && !Decimal.isLong(name);
    }

    private int slotOf(Slice name) {
        for (int i = 0; i < PROBES; i++) {
            if (name(probe(name, i), compared).sameBytes(name)) {
                return probe(name, i);
            }
        }
        return NONE;
    }

    private void replaceRarest(Slice name) {
        int rarest = probe(name, 0);
        for (int i = 1; i < PROBES; i++) {
            rarest = timesAdded(probe(name, i)) < timesAdded(rarest) ? probe(name, i) : rarest;
        }
        if (timesAdded(rarest) < COMMON) {
            slots.put(rarest * SLOT_BYTES, 1);
            slots.put(rarest * SLOT_BYTES + LENGTH, name.length());
            slots.put(rarest * SLOT_BYTES + NAME, name);
        }
    }

    private int timesAdded(int slot) {
        return slots.get(slot * SLOT_BYTES);
    }

    private static int probe(Slice name, int attempt) {
        return (int) (name.hash() + attempt) & (COUNT - 1);
    }
}
