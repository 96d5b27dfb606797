package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Lzf;
import java.io.EOFException;
import java.io.IOException;

/**
 * Reads the primitives of the RDB format from untrusted bytes. A declared length reserves no memory before its bytes
 * have arrived. Slices are valid until the next read.
 */
public final class RdbInput implements AutoCloseable {
    private final ByteSource source;
    private final Buffer window;
    private final Buffer decoded;
    private final Buffer held;
    private final long maxStringBytes;
    private final Slice unread = new Slice();
    private final Slice taken = new Slice();

    /** How much of the window has been read. */
    private int position;

    private long bytesBeforeWindow;
    private long checksum;
    private int version;

    public RdbInput(ByteSource source, Allocator allocator, long maxStringBytes) {
        this.source = source;
        this.window = new Buffer(allocator);
        this.decoded = new Buffer(allocator);
        this.held = new Buffer(allocator);
        this.maxStringBytes = Math.min(maxStringBytes, Buffer.MAX_BYTES / 2);
    }

    /** The format's number, which decides what some type bytes mean. */
    public int version() {
        return version;
    }

    void serveMeanwhile(long maxWaitMs) throws IOException {
        source.serveMeanwhile(maxWaitMs);
    }

    public long offset() {
        return bytesBeforeWindow + position;
    }

    public int readByte() throws IOException {
        return position < unread.length() ? unread.get(position++) : take(1).get(0);
    }

    /** Reads eight little-endian bytes, the form of times in milliseconds. */
    public long fixedLong() throws IOException {
        return take(8).getLong(0);
    }

    public double binaryDouble() throws IOException {
        return Double.longBitsToDouble(fixedLong());
    }

    /** Reads an unsigned number, which may use all 64 bits. */
    public long length() throws IOException {
        return lengthFrom(readByte());
    }

    /** Reads a number of elements. The input may lie about it, so the caller must reserve no memory for it. */
    public int count() throws IOException {
        long count = length();
        if (count < 0 || count > Integer.MAX_VALUE) {
            throw new CorruptDataException("a count of " + Long.toUnsignedString(count) + " is too large");
        }
        return (int) count;
    }

    public Slice string() throws IOException {
        int first = readByte();
        return switch (first) {
            case RdbOutput.INT_8 -> digits((byte) readByte());
            case RdbOutput.INT_16 -> digits((short) take(2).getUnsignedShort(0));
            case RdbOutput.INT_32 -> digits(take(4).getInt(0));
            case RdbOutput.COMPRESSED -> decompress();
            default -> take(stringLength(lengthFrom(first)));
        };
    }

    /** Reads a string that stays valid until the next call of this method, such as a field while its value is read. */
    public Slice heldString() throws IOException {
        held.clear();
        return held.append(string()).contents();
    }

    public Slice take(int count) throws IOException {
        if (count > unread.length() - position && !fill(count)) {
            throw new EOFException("it ends in the middle of a record");
        }
        taken.view(unread, position, count);
        position += count;
        return taken;
    }

    public boolean atEnd() throws IOException {
        return position == unread.length() && !fill(1);
    }

    /** The bytes that have been fetched from the source and not yet read. */
    public Slice leftover() {
        return taken.view(unread, position, unread.length() - position);
    }

    @Override
    public void close() {
        window.close();
        decoded.close();
        held.close();
    }

    void setVersion(int number) {
        version = number;
    }

    /** The checksum of everything read so far. */
    long checksum() {
        dropReadBytes();
        return checksum;
    }

    private long lengthFrom(int first) throws IOException {
        if (first < 0x40) {
            return first;
        }
        if (first < RdbOutput.LENGTH_32) {
            return (first & 0x3fL) << 8 | readByte();
        }
        return switch (first) {
            case RdbOutput.LENGTH_32 -> Integer.toUnsignedLong(Integer.reverseBytes(take(4).getInt(0)));
            case RdbOutput.LENGTH_64 -> Long.reverseBytes(fixedLong());
            default -> throw new CorruptDataException("byte " + first + " does not start a length");
        };
    }

    private int stringLength(long length) throws CorruptDataException {
        if (length < 0 || length > maxStringBytes) {
            throw new CorruptDataException(
                    "a string of " + Long.toUnsignedString(length) + " bytes is over the limit of " + maxStringBytes);
        }
        return (int) length;
    }

    private Slice digits(long number) {
        decoded.clear();
        return decoded.appendDecimal(number).contents();
    }

    private Slice decompress() throws IOException {
        int compressedLength = stringLength(length());
        int length = stringLength(length());
        if (length > (long) compressedLength * Lzf.MAX_EXPANSION) {
            throw new CorruptDataException("a compressed string declares more bytes than it can hold");
        }
        Slice compressed = take(compressedLength);
        decoded.clear();
        if (!Lzf.decompress(compressed, decoded.extend(length))) {
            throw new CorruptDataException("a compressed string does not expand to the length that it declares");
        }
        return decoded.contents();
    }

    private boolean fill(int count) throws IOException {
        dropReadBytes();
        boolean more = true;
        while (more && window.length() < count) {
            more = source.readInto(window);
        }
        unread.view(window.contents(), 0, window.length());
        return more;
    }

    private void dropReadBytes() {
        checksum = Crc64.update(checksum, taken.view(unread, 0, position));
        window.consume(position);
        bytesBeforeWindow += position;
        position = 0;
        unread.view(window.contents(), 0, window.length());
    }
}
