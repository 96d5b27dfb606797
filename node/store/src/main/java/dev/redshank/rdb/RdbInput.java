package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Lzf;
import java.io.EOFException;
import java.io.IOException;
import java.util.function.IntFunction;

/**
 * Reads the primitives of the RDB format from untrusted bytes. A declared length reserves no memory before its bytes
 * have arrived. Slices are valid until the next read.
 */
public final class RdbInput implements AutoCloseable {
    private static final int PIECE_BYTES = 128 * 1024;
    private static final int COMPRESSED_PIECE_BYTES = 8 * 1024;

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
    private long keys;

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

    /** How many keys of a file have begun. */
    public long keys() {
        return keys;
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
        return stringFrom(readByte());
    }

    /**
     * Reads a string into the payload of a value, which the maker makes with a given length. A long string is read a piece
     * at a time, so it is never in memory twice.
     */
    public Value stringInto(IntFunction<Value> maker) throws IOException {
        int first = readByte();
        if (first == RdbOutput.COMPRESSED) {
            int compressedLength = stringLength(length());
            return decompressInto(maker, compressedLength, expandedLength(compressedLength));
        }
        if (first != RdbOutput.LENGTH_32 && first != RdbOutput.LENGTH_64) {
            Slice bytes = stringFrom(first);
            Value value = maker.apply(bytes.length());
            value.payload().put(0, bytes);
            return value;
        }
        int length = stringLength(lengthFrom(first));
        Value value = maker.apply(Math.min(length, PIECE_BYTES));
        for (int at = 0; at < length; ) {
            Slice piece = take(Math.min(length - at, PIECE_BYTES));
            grow(value, at + piece.length(), length).put(at, piece);
            at += piece.length();
        }
        return value;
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

    void countKey() {
        keys++;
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

    private Slice stringFrom(int first) throws IOException {
        return switch (first) {
            case RdbOutput.INT_8 -> digits((byte) readByte());
            case RdbOutput.INT_16 -> digits((short) take(2).getUnsignedShort(0));
            case RdbOutput.INT_32 -> digits(take(4).getInt(0));
            case RdbOutput.COMPRESSED -> decompress();
            default -> take(stringLength(lengthFrom(first)));
        };
    }

    private Slice decompress() throws IOException {
        int compressedLength = stringLength(length());
        int length = expandedLength(compressedLength);
        Slice compressed = take(compressedLength);
        decoded.clear();
        if (!Lzf.decompress(compressed, decoded.extend(length))) {
            throw wrongExpansion();
        }
        return decoded.contents();
    }

    private Value decompressInto(IntFunction<Value> maker, int compressedLength, int length) throws IOException {
        Value value = maker.apply(Math.min(length, PIECE_BYTES));
        Lzf.Expansion expansion = new Lzf.Expansion();
        for (int left = compressedLength; left > 0; ) {
            Slice piece = take(Math.min(left, COMPRESSED_PIECE_BYTES));
            long most = expansion.length() + (long) piece.length() * Lzf.MAX_EXPANSION;
            int used = expansion.expand(piece, grow(value, (int) Math.min(length, most), length));
            if (used <= 0) {
                throw wrongExpansion();
            }
            // The piece may end inside an instruction, which is then read again.
            position -= piece.length() - used;
            left -= used;
        }
        if (expansion.length() != length) {
            throw wrongExpansion();
        }
        return value;
    }

    private int expandedLength(int compressedLength) throws IOException {
        int length = stringLength(length());
        if (length > (long) compressedLength * Lzf.MAX_EXPANSION) {
            throw new CorruptDataException("a compressed string declares more bytes than it can hold");
        }
        return length;
    }

    /** Returns the payload, with at least the needed bytes. It doubles, and ends with no room to spare. */
    private static Slice grow(Value value, int needed, int finalLength) {
        return needed <= value.payload().length()
                ? value.payload()
                : value.resizeExactly((int) Math.min(finalLength, 2L * needed));
    }

    private static CorruptDataException wrongExpansion() {
        return new CorruptDataException("a compressed string does not expand to the length that it declares");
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
