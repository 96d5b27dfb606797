package dev.redshank.common.slots;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable set of hash slots. */
public final class SlotSet {
    public static final int SLOT_COUNT = 16_384;
    public static final int BITMAP_BYTES = SLOT_COUNT / Byte.SIZE;
    public static final SlotSet NONE = new SlotSet(new BitSet());
    public static final SlotSet ALL = range(0, SLOT_COUNT - 1);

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

    public static SlotSet of(IntStream slots) {
        return new SlotSet(slots.collect(BitSet::new, BitSet::set, BitSet::or));
    }

    /** Reads what {@link #format} writes. Anything else is an {@link IllegalArgumentException}. */
    public static SlotSet parse(String text) {
        BitSet bits = new BitSet();
        for (String range : text.split(",", -1)) {
            if (range.isEmpty()) {
                continue;
            }
            int dash = range.indexOf('-');
            int first = Integer.parseInt(dash < 0 ? range : range.substring(0, dash));
            int last = Integer.parseInt(range.substring(dash + 1));
            if (first > last || last >= SLOT_COUNT) {
                throw new IllegalArgumentException("not a range of slots: " + range);
            }
            bits.set(first, last + 1);
        }
        return new SlotSet(bits);
    }

    /** Writes the ranges with commas between them, such as {@code 0-99,200}. */
    public String format() {
        return ranges().stream().map(Range::toString).collect(Collectors.joining(","));
    }

    /** Bitmaps are converted in bulk, which is quick even before the JIT has run. */
    public static SlotSet fromBitmap(byte[] bitmap) {
        long[] words = new long[SLOT_COUNT / Long.SIZE];
        wordsOf(Arrays.copyOf(bitmap, BITMAP_BYTES)).get(words);
        return new SlotSet(BitSet.valueOf(words));
    }

    public byte[] toBitmap() {
        byte[] bitmap = new byte[BITMAP_BYTES];
        wordsOf(bitmap).put(bits.toLongArray());
        return bitmap;
    }

    public boolean contains(int slot) {
        return bits.get(slot);
    }

    public boolean isEmpty() {
        return bits.isEmpty();
    }

    public int size() {
        return bits.cardinality();
    }

    public boolean intersects(SlotSet other) {
        return bits.intersects(other.bits);
    }

    public SlotSet minus(SlotSet other) {
        BitSet rest = (BitSet) bits.clone();
        rest.andNot(other.bits);
        return new SlotSet(rest);
    }

    public SlotSet plus(SlotSet other) {
        BitSet both = (BitSet) bits.clone();
        both.or(other.bits);
        return new SlotSet(both);
    }

    public SlotSet intersection(SlotSet other) {
        BitSet shared = (BitSet) bits.clone();
        shared.and(other.bits);
        return new SlotSet(shared);
    }

    /** The lowest {@code count} slots, or all of them if there are fewer. */
    public SlotSet first(int count) {
        return of(stream().limit(count));
    }

    public IntStream stream() {
        return bits.stream();
    }

    /** A copy that the caller may change. */
    public BitSet toBitSet() {
        return (BitSet) bits.clone();
    }

    public int[] toArray() {
        return bits.stream().toArray();
    }

    /** The ranges are cached, because every save of nodes.conf lists those of every member. */
    public List<Range> ranges() {
        if (knownRanges == null) {
            knownRanges = List.copyOf(findRanges());
        }
        return knownRanges;
    }

    private static LongBuffer wordsOf(byte[] bitmap) {
        return ByteBuffer.wrap(bitmap).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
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
