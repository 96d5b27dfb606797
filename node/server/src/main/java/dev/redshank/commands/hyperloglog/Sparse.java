package dev.redshank.commands.hyperloglog;

import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.pack.Resizable;
import java.util.StringJoiner;

/**
 * The sparse encoding: after the header, runs of registers. Lengths and values are stored less one. Any client can write
 * these bytes with SET, so nothing about them is trusted.
 *
 * <pre>
 * 00llllll zeros | 01llllll llllllll more zeros | 1vvvvvll registers with a value
 * </pre>
 */
final class Sparse {
    /** What came of raising a register. */
    enum Outcome {
        UNCHANGED,
        RAISED,
        NEEDS_DENSE
    }

    private static final int LONG_ZEROS = 0x40;
    private static final int VALUES = 0x80;
    private static final int MAX_SHORT_ZEROS = 64;
    private static final int MAX_VALUE = 32;
    private static final int MAX_VALUE_RUN = 4;

    /** Redis tries this many times to join runs after a change. Using the same number gives the same bytes. */
    private static final int JOIN_ATTEMPTS = 5;

    private Sparse() {}

    /** Makes every register zero. */
    static void clear(Resizable host) {
        writeRun(
                host.resize(HyperLogLog.HEADER_BYTES + runBytes(0, HyperLogLog.REGISTERS)),
                HyperLogLog.HEADER_BYTES,
                0,
                HyperLogLog.REGISTERS);
    }

    /** Visits each run. It throws, possibly after some visits, unless the runs cover the registers exactly. */
    static void forEachRun(Slice bytes, RunVisitor visitor) {
        int first = 0;
        for (int at = HyperLogLog.HEADER_BYTES; at < bytes.length(); at = after(bytes, at)) {
            int length = length(bytes, at);
            if (first + length > HyperLogLog.REGISTERS) {
                throw corrupt();
            }
            visitor.visit(first, length, value(bytes, at));
            first += length;
        }
        if (first != HyperLogLog.REGISTERS) {
            throw corrupt();
        }
    }

    /** The runs as PFDEBUG DECODE shows them. */
    static String describe(Slice bytes) {
        forEachRun(bytes, (_, _, _) -> {});
        StringJoiner text = new StringJoiner(" ");
        for (int at = HyperLogLog.HEADER_BYTES; at < bytes.length(); at = after(bytes, at)) {
            String kind =
                    value(bytes, at) > 0 ? "v:" + value(bytes, at) + "," : bytes.get(at) < LONG_ZEROS ? "z:" : "Z:";
            text.add(kind + length(bytes, at));
        }
        return text.toString();
    }

    static Outcome raise(Resizable host, int register, int value, long maxBytes) {
        if (value > MAX_VALUE) {
            return Outcome.NEEDS_DENSE;
        }
        Slice bytes = host.payload();
        int previous = HyperLogLog.HEADER_BYTES;
        int at = previous;
        int before = register;
        for (int length = length(bytes, at); before >= length; length = length(bytes, at)) {
            before -= length;
            previous = at;
            at = after(bytes, at);
        }
        int old = value(bytes, at);
        if (old >= value) {
            return Outcome.UNCHANGED;
        }
        int behind = length(bytes, at) - before - 1;
        int next = after(bytes, at);
        int growth = runBytes(old, before) + runBytes(value, 1) + runBytes(old, behind) - (next - at);
        if (growth > 0 && (long) bytes.length() + growth > maxBytes) {
            return Outcome.NEEDS_DENSE;
        }
        bytes = shift(host, next, growth);
        writeRun(bytes, writeRun(bytes, writeRun(bytes, at, old, before), value, 1), old, behind);
        joinRuns(host, previous);
        return Outcome.RAISED;
    }

    private static void joinRuns(Resizable host, int from) {
        Slice bytes = host.payload();
        int at = from;
        for (int attempt = 0; attempt < JOIN_ATTEMPTS && at + 1 < bytes.length(); attempt++) {
            int value = value(bytes, at);
            boolean alike = value > 0 && value == value(bytes, at + 1);
            if (alike && length(bytes, at) + length(bytes, at + 1) <= MAX_VALUE_RUN) {
                writeRun(bytes, at, value, length(bytes, at) + length(bytes, at + 1));
                bytes = shift(host, at + 2, -1);
            } else {
                at = after(bytes, at);
            }
        }
    }

    /** Moves the bytes from an offset on by a distance, and resizes the string to match. */
    private static Slice shift(Resizable host, int from, int distance) {
        int length = host.payload().length();
        host.resize(length + Math.max(0, distance)).move(from, from + distance, length - from);
        return host.resize(length + distance);
    }

    private static int runBytes(int value, int length) {
        return length == 0 ? 0 : value == 0 && length > MAX_SHORT_ZEROS ? 2 : 1;
    }

    /** Writes a run, and returns the offset after it. */
    private static int writeRun(Slice bytes, int at, int value, int length) {
        int size = runBytes(value, length);
        if (size == 1) {
            bytes.put(at, (value == 0 ? 0 : VALUES | (value - 1) << 2) | (length - 1));
        } else if (size == 2) {
            bytes.put(at, LONG_ZEROS | (length - 1) >> Byte.SIZE);
            bytes.put(at + 1, length - 1);
        }
        return at + size;
    }

    private static int value(Slice bytes, int at) {
        int first = bytes.get(at);
        return first < VALUES ? 0 : ((first - VALUES) >> 2) + 1;
    }

    private static int length(Slice bytes, int at) {
        if (at >= bytes.length() || after(bytes, at) > bytes.length()) {
            throw corrupt();
        }
        int first = bytes.get(at);
        if (first >= VALUES) {
            return (first & 3) + 1;
        }
        return (first < LONG_ZEROS ? first : (first - LONG_ZEROS) << Byte.SIZE | bytes.get(at + 1)) + 1;
    }

    private static int after(Slice bytes, int at) {
        return at + ((bytes.get(at) & (VALUES | LONG_ZEROS)) == LONG_ZEROS ? 2 : 1);
    }

    private static ErrorReply corrupt() {
        return new ErrorReply("INVALIDOBJ Corrupted HLL object detected");
    }
}
