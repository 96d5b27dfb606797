package dev.redshank.type.stream;

import dev.redshank.memory.Memory;

/** The id of a stream's entry. Both parts are unsigned. In native memory it takes {@link #BYTES}. */
public record StreamId(long ms, long sequence) implements Comparable<StreamId> {
    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(-1, -1);
    public static final int BYTES = 16;

    static StreamId at(long address) {
        return new StreamId(Memory.getLong(address), Memory.getLong(address + Long.BYTES));
    }

    void storeAt(long address) {
        Memory.putLong(address, ms);
        Memory.putLong(address + Long.BYTES, sequence);
    }

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    /** The next id. This id must not be {@link #MAX}. */
    public StreamId next() {
        return new StreamId(sequence == -1 ? ms + 1 : ms, sequence + 1);
    }

    /** The previous id. This id must not be {@link #MIN}. */
    public StreamId previous() {
        return new StreamId(sequence == 0 ? ms - 1 : ms, sequence - 1);
    }

    @Override
    public int compareTo(StreamId other) {
        return ms != other.ms ? Long.compareUnsigned(ms, other.ms) : Long.compareUnsigned(sequence, other.sequence);
    }

    @Override
    public String toString() {
        return (ms | sequence) >= 0
                ? ms + "-" + sequence
                : Long.toUnsignedString(ms) + "-" + Long.toUnsignedString(sequence);
    }
}
