package dev.redshank.commands.hyperloglog;

import dev.redshank.memory.Slice;

/** The dense encoding: after the header, six bits for each register, lowest bit first. */
final class Dense {
    private static final int BITS = 6;
    private static final int MASK = (1 << BITS) - 1;

    static final int BYTES = HyperLogLog.HEADER_BYTES + HyperLogLog.REGISTERS * BITS / Byte.SIZE;

    private Dense() {}

    static int get(Slice bytes, int register) {
        return bytes.getUnsignedShort(pairAt(register)) >>> shiftOf(register) & MASK;
    }

    static void set(Slice bytes, int register, int value) {
        int at = pairAt(register);
        int shift = shiftOf(register);
        bytes.putShort(at, (bytes.getUnsignedShort(at) & ~(MASK << shift)) | value << shift);
    }

    /** Reads eight registers at a time, from the high six bytes of a word. */
    static void forEachRun(Slice bytes, RunVisitor visitor) {
        for (int first = 0, at = HyperLogLog.HEADER_BYTES - 2; first < HyperLogLog.REGISTERS; first += 8, at += BITS) {
            long word = bytes.getLong(at) >>> Short.SIZE;
            for (int i = 0; i < 8; i++) {
                visitor.visit(first + i, 1, (int) (word >>> (i * BITS)) & MASK);
            }
        }
    }

    /**
     * The offset of the two bytes that hold a register. They end with its last bit, so that they never reach past the
     * string.
     */
    private static int pairAt(int register) {
        return HyperLogLog.HEADER_BYTES + (register * BITS + BITS - 1) / Byte.SIZE - 1;
    }

    private static int shiftOf(int register) {
        return register * BITS - (pairAt(register) - HyperLogLog.HEADER_BYTES) * Byte.SIZE;
    }
}
