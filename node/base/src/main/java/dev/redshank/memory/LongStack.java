package dev.redshank.memory;

import java.util.Arrays;
import java.util.Objects;

/** A growable list of primitive longs. */
public final class LongStack {
    private long[] values = new long[16];
    private int size;

    public void push(long value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, size * 2);
        }
        values[size++] = value;
    }

    public long pop() {
        return values[--size];
    }

    public long get(int index) {
        return values[Objects.checkIndex(index, size)];
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public void clear() {
        size = 0;
    }
}
