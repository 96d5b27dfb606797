package dev.redshank.rdb;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Lzf;

/** Appends the primitives of the RDB format to a queue. */
public final class RdbOutput {
    static final int LENGTH_32 = 0x80;
    static final int LENGTH_64 = 0x81;
    static final int INT_8 = 0xc0;
    static final int INT_16 = 0xc1;
    static final int INT_32 = 0xc2;
    static final int COMPRESSED = 0xc3;

    private static final int MAX_INT_32_DIGITS = 11;

    private final ByteQueue queue;
    private final RdbVersion version;
    private final boolean compress;

    public RdbOutput(ByteQueue queue, RdbVersion version, boolean compress) {
        this.queue = queue;
        this.version = version;
        this.compress = compress;
    }

    /** Writes to another queue in the same format. */
    RdbOutput into(ByteQueue other) {
        return new RdbOutput(other, version, compress);
    }

    public RdbVersion version() {
        return version;
    }

    public void writeByte(int value) {
        queue.tail().appendByte(value);
    }

    /** Writes an unsigned number. */
    public void length(long length) {
        if (length >>> 6 == 0) {
            queue.tail().appendByte((int) length);
        } else if (length >>> 14 == 0) {
            queue.tail().appendByte(0x40 | (int) (length >> 8)).appendByte((int) length);
        } else if (length >>> 32 == 0) {
            queue.tail().appendByte(LENGTH_32).appendPacked(Integer.reverseBytes((int) length), 4);
        } else {
            queue.tail().appendByte(LENGTH_64).appendPacked(Long.reverseBytes(length), 8);
        }
    }

    public void string(Slice text) {
        if (text.length() <= MAX_INT_32_DIGITS && Decimal.isLong(text)) {
            string(Decimal.toLong(text));
        } else if (!tryCompressed(text)) {
            length(text.length());
            queue.tail().append(text);
        }
    }

    public void string(String latin1) {
        length(latin1.length());
        queue.tail().append(latin1);
    }

    /** Writes the string that spells this number. */
    public void string(long number) {
        if (number == (byte) number) {
            queue.tail().appendByte(INT_8).appendPacked(number, 1);
        } else if (number == (short) number) {
            queue.tail().appendByte(INT_16).appendPacked(number, 2);
        } else if (number == (int) number) {
            queue.tail().appendByte(INT_32).appendPacked(number, 4);
        } else {
            string(Long.toString(number));
        }
    }

    /** Appends uninitialised bytes, for a string whose length has been written. They are valid until the next call. */
    public Slice raw(int count) {
        return queue.tail().extend(count);
    }

    /** Writes eight little-endian bytes, the form of times in milliseconds. */
    public void fixedLong(long value) {
        queue.tail().appendPacked(value, 8);
    }

    public void binaryDouble(double value) {
        fixedLong(Double.doubleToRawLongBits(value));
    }

    /**
     * Appends what a writer makes, and takes the writer over. A short output is written now. Returns true if it is long,
     * and the rest of it will be made when its turn comes.
     */
    public boolean add(ValueWriter writer) {
        Buffer tail = queue.tail();
        int limit = tail.length() + ValueWriter.SLICE_BYTES;
        do {
            if (!writer.sendNext(tail::append)) {
                writer.close();
                return false;
            }
        } while (tail.length() < limit);
        writer.pin();
        queue.add(writer);
        return true;
    }

    /** Appends a string, and takes it over. */
    public void add(DeferredString string) {
        queue.add(string);
    }

    private boolean tryCompressed(Slice text) {
        int compressedLength = compress ? Lzf.compress(text) : -1;
        if (compressedLength < 0) {
            return false;
        }
        queue.tail().appendByte(COMPRESSED);
        length(compressedLength);
        length(text.length());
        Lzf.copyCompressed(queue.tail().extend(compressedLength));
        return true;
    }
}
