package dev.redshank.operator.topology;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An immutable set of hash slots. */
public final class Slots {
    public static final int COUNT = 16384;
    public static final Slots NONE = new Slots(new BitSet());
    public static final Slots ALL = parse("0-" + (COUNT - 1));

    /** Both ends are included. */
    public record Range(int first, int last) {
        @Override
        public String toString() {
            return first == last ? Integer.toString(first) : first + "-" + last;
        }
    }

    private final BitSet bits;

    private Slots(BitSet bits) {
        this.bits = bits;
    }

    public static Slots of(IntStream slots) {
        return new Slots(slots.collect(BitSet::new, BitSet::set, BitSet::or));
    }

    /** Reads what {@link #toString} writes: ranges such as {@code 0-99,200}. */
    public static Slots parse(String text) {
        BitSet bits = new BitSet();
        for (String range : text.split(",", -1)) {
            if (range.isEmpty()) {
                continue;
            }
            int dash = range.indexOf('-');
            int first = Integer.parseInt(dash < 0 ? range : range.substring(0, dash));
            int last = Integer.parseInt(range.substring(dash + 1));
            if (first > last || last >= COUNT) {
                throw new IllegalArgumentException("not a range of slots: " + range);
            }
            bits.set(first, last + 1);
        }
        return new Slots(bits);
    }

    public Slots plus(Slots other) {
        BitSet result = (BitSet) bits.clone();
        result.or(other.bits);
        return new Slots(result);
    }

    public Slots minus(Slots other) {
        BitSet result = (BitSet) bits.clone();
        result.andNot(other.bits);
        return new Slots(result);
    }

    public Slots within(Slots other) {
        return minus(minus(other));
    }

    /** The lowest {@code count} slots, or all of them if there are fewer. */
    public Slots first(int count) {
        return of(stream().limit(count));
    }

    public int size() {
        return bits.cardinality();
    }

    public boolean isEmpty() {
        return bits.isEmpty();
    }

    public IntStream stream() {
        return bits.stream();
    }

    public List<Range> ranges() {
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
    public boolean equals(Object other) {
        return other instanceof Slots slots && bits.equals(slots.bits);
    }

    @Override
    public int hashCode() {
        return bits.hashCode();
    }

    @Override
    public String toString() {
        return ranges().stream().map(Range::toString).collect(Collectors.joining(","));
    }
}
