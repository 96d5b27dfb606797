package dev.redshank.commands.hyperloglog;

import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringListener;

/**
 * A HyperLogLog in a string value, byte for byte as Redis keeps it.
 *
 * <pre>
 * 0 "HYLL" | 4 encoding | 5 unused | 8 cached count, whose highest bit marks it stale | 16 registers
 * </pre>
 */
final class HyperLogLog {
    private static final int INDEX_BITS = 14;

    static final int REGISTERS = 1 << INDEX_BITS;
    static final int MAX_VALUE = Long.SIZE - INDEX_BITS + 1;
    static final int HEADER_BYTES = 16;

    private static final int MAGIC = 'H' | 'Y' << 8 | 'L' << 16 | 'L' << 24;
    private static final int ENCODING = 4;
    private static final int CACHE = 8;
    private static final int DENSE = 0;
    private static final int SPARSE = 1;

    private final Value value;

    /** Views a string as a HyperLogLog, and throws if its header is not one's. */
    HyperLogLog(Value value) {
        this.value = value;
        Slice bytes = value.payload();
        if (bytes.length() < HEADER_BYTES
                || bytes.getInt(0) != MAGIC
                || bytes.get(ENCODING) > SPARSE
                || (isDense() && bytes.length() != Dense.BYTES)) {
            throw new ErrorReply("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
    }

    /** Makes a new string an empty sketch. */
    static HyperLogLog create(Value value) {
        Sparse.clear(value);
        Slice bytes = value.payload();
        bytes.fill(0, HEADER_BYTES, 0);
        bytes.putInt(0, MAGIC);
        bytes.put(ENCODING, SPARSE);
        return new HyperLogLog(value);
    }

    boolean isDense() {
        return value.payload().get(ENCODING) == DENSE;
    }

    /** Throws if the registers are corrupt. */
    void verify() {
        if (!isDense()) {
            forEachRun((_, _, _) -> {});
        }
    }

    /** Adds an element, and returns whether a register changed. */
    boolean add(Slice element) {
        long hash = Murmur64.hash(element);
        int zeros = Long.numberOfTrailingZeros(hash >>> INDEX_BITS);
        return raise((int) hash & (REGISTERS - 1), Math.min(zeros + 1, MAX_VALUE));
    }

    /** Makes a register at least this high, and returns whether it changed. */
    boolean raise(int register, int newValue) {
        if (!isDense()) {
            long maxBytes = value.storage().settings().hllSparseMaxBytes.get();
            Sparse.Outcome outcome = Sparse.raise(changing(), register, newValue, maxBytes);
            if (outcome != Sparse.Outcome.NEEDS_DENSE) {
                return outcome == Sparse.Outcome.RAISED;
            }
            makeDense();
        }
        boolean raises = Dense.get(value.payload(), register) < newValue;
        if (raises) {
            Dense.set(changing().payload(), register, newValue);
        }
        return raises;
    }

    /** Converts to the dense encoding, and returns whether the encoding was sparse. */
    boolean makeDense() {
        if (isDense()) {
            return false;
        }
        byte[] registers = registers();
        Slice bytes = changing().resize(Dense.BYTES);
        bytes.put(ENCODING, DENSE);
        for (int i = 0; i < REGISTERS; i++) {
            Dense.set(bytes, i, registers[i]);
        }
        return true;
    }

    byte[] registers() {
        byte[] registers = new byte[REGISTERS];
        mergeInto(registers);
        return registers;
    }

    /** Raises each of these registers to this sketch's. */
    void mergeInto(byte[] registers) {
        forEachRun((first, length, held) -> {
            for (int i = first; held > 0 && i < first + length; i++) {
                registers[i] = (byte) Math.max(registers[i], held);
            }
        });
    }

    long estimate() {
        int[] histogram = new int[Estimator.HISTOGRAM_SIZE];
        forEachRun((_, length, held) -> histogram[held] += length);
        return Estimator.estimate(histogram);
    }

    /** The cached count, which is negative if it is stale. */
    long cachedCount() {
        return value.payload().getLong(CACHE);
    }

    void cacheCount(long count) {
        value.beforeWrite();
        changing().payload().putLong(CACHE, count);
    }

    void markCacheStale() {
        changing().payload().putLong(CACHE, cachedCount() | Long.MIN_VALUE);
    }

    String describeRuns() {
        if (isDense()) {
            throw ErrorReply.err("HLL encoding is not sparse");
        }
        return Sparse.describe(value.payload());
    }

    /** Returns the string for a change to any of its bytes. */
    private Value changing() {
        StringListener.tell(value, 0, value.payload().length());
        return value;
    }

    private void forEachRun(RunVisitor visitor) {
        if (isDense()) {
            Dense.forEachRun(value.payload(), visitor);
        } else {
            Sparse.forEachRun(value.payload(), visitor);
        }
    }
}
