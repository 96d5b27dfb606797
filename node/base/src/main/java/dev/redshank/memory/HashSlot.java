package dev.redshank.memory;

/** Maps a key to its cluster slot: CRC-16/XMODEM of the key, or of its {hash tag}, modulo 16384. */
public final class HashSlot {
    public static final int COUNT = 16384;

    private static final int POLYNOMIAL = 0x1021;
    private static final long ONES = 0x0101010101010101L;

    /** Row n holds the checksum of each byte followed by n zero bytes, so that eight bytes are folded at once. */
    private static final char[] TABLE = table();

    private HashSlot() {}

    static int of(long address, int length) {
        int open = indexOf('{', address, 0, length);
        int close = open < 0 ? -1 : indexOf('}', address, open + 1, length);
        int checksum = close > open + 1 ? crc16(address + open + 1, close - open - 1) : crc16(address, length);
        return checksum & (COUNT - 1);
    }

    private static int indexOf(char wanted, long address, int from, int length) {
        int i = from;
        for (; i + 8 <= length; i += 8) {
            long zeroWhereWanted = Memory.getLong(address + i) ^ (ONES * wanted);
            if (((zeroWhereWanted - ONES) & ~zeroWhereWanted & (ONES << 7)) != 0) {
                break;
            }
        }
        for (; i < length; i++) {
            if (Memory.getByte(address + i) == wanted) {
                return i;
            }
        }
        return -1;
    }

    private static int crc16(long address, int length) {
        int crc = 0;
        int i = 0;
        for (; i + 8 <= length; i += 8) {
            long word = Memory.getLong(address + i) ^ Character.reverseBytes((char) crc);
            crc = 0;
            for (int b = 0; b < 8; b++) {
                crc ^= TABLE[(7 - b) * 256 + ((int) (word >>> (8 * b)) & 0xff)];
            }
        }
        for (; i < length; i++) {
            crc = ((crc << 8) & 0xffff) ^ TABLE[(crc >>> 8) ^ Memory.getUnsignedByte(address + i)];
        }
        return crc;
    }

    private static char[] table() {
        char[] table = new char[8 * 256];
        for (int value = 0; value < 256; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ POLYNOMIAL;
            }
            table[value] = (char) crc;
        }
        for (int i = 256; i < table.length; i++) {
            char shorter = table[i - 256];
            table[i] = (char) ((shorter << 8) ^ table[shorter >>> 8]);
        }
        return table;
    }
}
