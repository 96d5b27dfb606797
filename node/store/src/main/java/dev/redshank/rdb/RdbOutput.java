package dev.redshank.rdb;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Lzf;

/** Appends the primitives of the RDB format to a buffer. */
public final class RdbOutput {
    static final int LENGTH_32 = 0x80;
    static final int LENGTH_64 = 0x81;
    static final int INT_8 = 0xc0;
    static final int INT_16 = 0xc1;
    static final int INT_32 = 0xc2;
    static final int COMPRESSED = 0xc3;

    private static final int MAX_INT_32_DIGITS = 11;
    private static final int DRAIN_BYTES = 256 * 1024;

    private final Buffer out;
    private final RdbVersion version;
    private final boolean compress;
    private final Runnable drain;

    /**
     * The {@code drain} runs whenever the buffer has grown large and may empty it, so that a huge value need not fit in
     * it.
     */
    public RdbOutput(Buffer out, RdbVersion version, boolean compress, Runnable drain) {
        this.out = out;
        this.version = version;
        this.compress = compress;
        this.drain = drain;
    }

    public RdbVersion version() {
        return version;
    }

    public void writeByte(int value) {
        out.appendByte(value);
    }

    /** Writes an unsigned number. */
    public void length(long length) {
        if (length >>> 6 == 0) {
            out.appendByte((int) length);
        } else if (length >>> 14 == 0) {
            out.appendByte(0x40 | (int) (length >> 8)).appendByte((int) length);
        } else if (length >>> 32 == 0) {
            out.appendByte(LENGTH_32).appendPacked(Integer.reverseBytes((int) length), 4);
        } else {
            out.appendByte(LENGTH_64).appendPacked(Long.reverseBytes(length), 8);
        }
    }

    public void string(Slice text) {
        if (text.length() <= MAX_INT_32_DIGITS && Decimal.isLong(text)) {
            string(Decimal.toLong(text));
        } else if (!tryCompressed(text)) {
            length(text.length());
            out.append(text);
        }
        if (out.length() >= DRAIN_BYTES) {
            drain.run();
        }
    }

    public void string(String latin1) {
        length(latin1.length());
        out.append(latin1);
    }

    /** Writes the string that spells this number. */
    public void string(long number) {
        if (number == (byte) number) {
            out.appendByte(INT_8).appendPacked(number, 1);
        } else if (number == (short) number) {
            out.appendByte(INT_16).appendPacked(number, 2);
        } else if (number == (int) number) {
            out.appendByte(INT_32).appendPacked(number, 4);
        } else {
            string(Long.toString(number));
        }
    }

    /** Writes eight little-endian bytes, the form of times in milliseconds. */
    public void fixedLong(long value) {
        out.appendPacked(value, 8);
    }

    public void binaryDouble(double value) {
        fixedLong(Double.doubleToRawLongBits(value));
    }

    private boolean tryCompressed(Slice text) {
        int compressedLength = compress ? Lzf.compress(text) : -1;
        if (compressedLength < 0) {
            return false;
        }
        out.appendByte(COMPRESSED);
        length(compressedLength);
        length(text.length());
        Lzf.copyCompressed(out.extend(compressedLength));
        return true;
    }
}
