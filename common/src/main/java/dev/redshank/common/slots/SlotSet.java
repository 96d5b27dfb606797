package dev.redshank.common.slots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable set of hash slots. */
public final class SlotSet {
    public static final int SLOT_COUNT = 16_384;
    public static final int BITMAP_BYTES = SLOT_COUNT / Byte.SIZE;

    /** The slots from {@code first} to {@code last}, both included. */
    public record Range(int first, int last) {
        @Override
        public String toString() {
            return first == last ? Integer.toString(first) : first + "-" + last;
        }
    }

    private final BitSet bits;
    private @Nullable List<Range> knownRanges;

    private SlotSet(BitSet bits) {
        this.bits = bits;
    }

    public static SlotSet copyOf(BitSet bits) {
        return new SlotSet((BitSet) bits.clone());
    }

    public static SlotSet range(int first, int last) {
        BitSet bits = new BitSet();
        bits.set(first, last + 1);
        return new SlotSet(bits);
    }

    public static SlotSet fromBitmap(byte[] bitmap) {
        return new SlotSet(BitSet.valueOf(bitmap));
    }

    public byte[] toBitmap() {
        return Arrays.copyOf(bits.toByteArray(), BITMAP_BYTES);
    }

    public boolean contains(int slot) {
        return bits.get(slot);
    }

    public boolean isEmpty() {
        return bits.isEmpty();
    }

    public boolean intersects(SlotSet other) {
        return bits.intersects(other.bits);
    }

    public SlotSet minus(SlotSet other) {
        BitSet rest = (BitSet) bits.clone();
        rest.andNot(other.bits);
        return new SlotSet(rest);
    }

    public int[] toArray() {
        return bits.stream().toArray();
    }

    /** Found once, since every save of nodes.conf lists every member's. */
    public List<Range> ranges() {
        if (knownRanges == null) {
            knownRanges = List.copyOf(findRanges());
        }
        return knownRanges;
    }

    private List<Range> findRanges() {
        List<Range> ranges = new ArrayList<>();
        int first = bits.nextSetBit(0);
        while (first >= 0) {
            int end = bits.nextClearBit(first);
            ranges.add(new Range(first, end - 1));
            first = bits.nextSetBit(end);
        }
        return ranges;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SlotSet set && bits.equals(set.bits);
    }

    @Override
    public int hashCode() {
        return bits.hashCode();
    }

    @Override
    public String toString() {
        return ranges().toString();
    }
}
