package dev.redshank.rdb;

import dev.redshank.memory.Slice;

/** The checksum of RDB files and DUMP payloads: CRC-64 with the Jones polynomial, reflected. */
public final class Crc64 {
    private static final long POLYNOMIAL = 0x95ac9329ac4bc9b5L;

    /** Row n holds the checksum of each byte followed by n zero bytes, so that eight bytes are folded at once. */
    private static final long[] TABLE = table();

    private Crc64() {}

    public static long update(long checksum, Slice bytes) {
        long crc = checksum;
        int i = 0;
        for (; i + 8 <= bytes.length(); i += 8) {
            long word = crc ^ bytes.getLong(i);
            // This step is unrolled by hand, because only the JIT's last tier would unroll it and the first save runs
            // before that.
            crc = TABLE[7 * 256 + ((int) word & 0xff)]
                    ^ TABLE[6 * 256 + ((int) (word >>> 8) & 0xff)]
                    ^ TABLE[5 * 256 + ((int) (word >>> 16) & 0xff)]
                    ^ TABLE[4 * 256 + ((int) (word >>> 24) & 0xff)]
                    ^ TABLE[3 * 256 + ((int) (word >>> 32) & 0xff)]
                    ^ TABLE[2 * 256 + ((int) (word >>> 40) & 0xff)]
                    ^ TABLE[256 + ((int) (word >>> 48) & 0xff)]
                    ^ TABLE[(int) (word >>> 56)];
        }
        for (; i < bytes.length(); i++) {
            crc = TABLE[((int) crc ^ bytes.get(i)) & 0xff] ^ (crc >>> 8);
        }
        return crc;
    }

    private static long[] table() {
        long[] table = new long[8 * 256];
        for (int value = 0; value < 256; value++) {
            long crc = value;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc >>> 1) ^ ((crc & 1) * POLYNOMIAL);
            }
            table[value] = crc;
        }
        for (int i = 256; i < table.length; i++) {
            table[i] = (table[i - 256] >>> 8) ^ table[(int) table[i - 256] & 0xff];
        }
        return table;
    }
}
