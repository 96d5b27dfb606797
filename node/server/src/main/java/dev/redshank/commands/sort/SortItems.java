package dev.redshank.commands.sort;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.store.OffHeapStorage;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.function.LongBinaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Copies of the elements to sort, each with a weight, off the heap. An item is two words: its element and its weight. Text
 * is an offset and a length in one word.
 */
final class SortItems implements AutoCloseable {
    private static final int ITEM_BYTES = 16;
    private static final long NO_TEXT = -1;

    private final Buffer texts;
    private final Buffer items;
    private final RandomGenerator random;
    private final Progress progress;
    private final Slice left = new Slice();
    private final Slice right = new Slice();

    /** Orders two weights. */
    private LongBinaryOperator weightOrder = (_, _) -> 0;

    SortItems(OffHeapStorage storage) {
        this.texts = new Buffer(storage.allocator());
        this.items = new Buffer(storage.allocator());
        this.random = storage.random();
        this.progress = storage.progress();
    }

    int size() {
        return items.length() / ITEM_BYTES;
    }

    void add(Slice element) {
        progress.step();
        items.appendPacked(keep(element), Long.BYTES).appendPacked(0, Long.BYTES);
    }

    /** An item's element, valid until the next use of this object. */
    Slice element(int index) {
        return text(elementWord(index), left);
    }

    /** Sets every item's weight, by its index, to a number. */
    void weighByNumber(IntToDoubleFunction weigher) {
        // Adding 0.0 turns -0.0 into 0.0, so that the two compare as equal.
        weigh(index -> Double.doubleToLongBits(weigher.applyAsDouble(index) + 0.0));
        weightOrder = (a, b) -> Double.compare(Double.longBitsToDouble(a), Double.longBitsToDouble(b));
    }

    /** Sets every item's weight, by its index, to a text. A missing one comes first. */
    void weighByText(IntFunction<@Nullable Slice> weigher) {
        weigh(index -> {
            Slice weight = weigher.apply(index);
            return weight == null ? NO_TEXT : keep(weight);
        });
        weightOrder = (a, b) -> a == NO_TEXT || b == NO_TEXT ? Long.compare(a, b) : compareTexts(a, b);
    }

    /**
     * Sorts only as far as needed to fill a range of positions, by weight and then by element. Other positions are left
     * in any order.
     */
    void sort(int from, int to, boolean descending) {
        sort(0, size(), from, to, descending ? -1 : 1);
    }

    @Override
    public void close() {
        texts.close();
        items.close();
    }

    /** A quicksort whose random pivots no input can defeat. It recurses into the smaller part only. */
    private void sort(int start, int end, int wantedFrom, int wantedTo, int direction) {
        int low = start;
        int high = end;
        while (high - low > 1 && low < wantedTo && high > wantedFrom) {
            swap(low, random.nextInt(low, high));
            int equalFrom = low;
            int equalTo = high;
            for (int i = low + 1; i < equalTo; ) {
                int order = direction * compare(i, equalFrom);
                if (order < 0) {
                    swap(equalFrom++, i++);
                } else if (order > 0) {
                    swap(i, --equalTo);
                } else {
                    i++;
                }
            }
            if (equalFrom - low < high - equalTo) {
                sort(low, equalFrom, wantedFrom, wantedTo, direction);
                low = equalTo;
            } else {
                sort(equalTo, high, wantedFrom, wantedTo, direction);
                high = equalFrom;
            }
        }
    }

    private int compare(int a, int b) {
        long order = weightOrder.applyAsLong(weightWord(a), weightWord(b));
        return order != 0 ? (int) order : compareTexts(elementWord(a), elementWord(b));
    }

    private int compareTexts(long a, long b) {
        return text(a, left).compareBytes(text(b, right));
    }

    private void swap(int a, int b) {
        Slice words = items.contents();
        for (int at = 0; at < ITEM_BYTES; at += Long.BYTES) {
            long word = words.getLong(a * ITEM_BYTES + at);
            words.putLong(a * ITEM_BYTES + at, words.getLong(b * ITEM_BYTES + at));
            words.putLong(b * ITEM_BYTES + at, word);
        }
    }

    private void weigh(IntToLongFunction weigher) {
        for (int i = 0; i < size(); i++) {
            long weight = weigher.applyAsLong(i);
            items.contents().putLong(i * ITEM_BYTES + Long.BYTES, weight);
        }
    }

    private long elementWord(int index) {
        progress.step();
        return items.contents().getLong(index * ITEM_BYTES);
    }

    private long weightWord(int index) {
        progress.step();
        return items.contents().getLong(index * ITEM_BYTES + Long.BYTES);
    }

    private long keep(Slice text) {
        long word = ((long) texts.length() << Integer.SIZE) | text.length();
        texts.append(text);
        return word;
    }

    private Slice text(long word, Slice into) {
        return into.view(texts.contents(), (int) (word >>> Integer.SIZE), (int) word);
    }
}
