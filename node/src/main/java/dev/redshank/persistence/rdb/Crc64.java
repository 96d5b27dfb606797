package dev.redshank.persistence.rdb;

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
            crc = 0;
            for (int b = 0; b < 8; b++) {
                crc ^= TABLE[(7 - b) * 256 + ((int) (word >>> (8 * b)) & 0xff)];
            }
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
