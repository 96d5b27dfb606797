package dev.redshank.cluster.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A set of slots as one word, such as {@code 0-99,200}. */
public final class SlotRanges {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,5})(?:-(\\d{1,5}))?");

    private SlotRanges() {}

    public static String format(SlotSet slots) {
        return slots.ranges().stream().map(SlotSet.Range::toString).collect(Collectors.joining(","));
    }

    /** Throws {@link IllegalArgumentException} unless the text names at least one slot, and nothing else. */
    public static SlotSet parse(String text) {
        BitSet slots = new BitSet();
        for (String part : text.split(",", -1)) {
            Matcher range = RANGE.matcher(part);
            int first = range.matches() ? Integer.parseInt(range.group(1)) : -1;
            int last = first < 0 || range.group(2) == null ? first : Integer.parseInt(range.group(2));
            if (first < 0 || first > last || last >= SlotSet.SLOT_COUNT) {
                throw new IllegalArgumentException("a list of slots holds something that is not a slot or a range");
            }
            slots.set(first, last + 1);
        }
        return SlotSet.copyOf(slots);
    }
}
