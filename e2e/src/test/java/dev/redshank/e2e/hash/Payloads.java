package dev.redshank.e2e.hash;

import java.util.Arrays;
import java.util.stream.Collectors;

/** Builds RESTORE payloads by hand. Bytes are Latin-1 characters. */
final class Payloads {
    private static final long CRC_POLYNOMIAL = 0x95ac9329ac4bc9b5L;
    private static final String END = "\u00ff";

    private Payloads() {}

    static String seal(int type, String body, int version) {
        String payload = (char) type + body + littleEndian(version, 2);
        long crc = 0;
        for (int i = 0; i < payload.length(); i++) {
            crc ^= payload.charAt(i);
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc >>> 1) ^ ((crc & 1) == 0 ? 0 : CRC_POLYNOMIAL);
            }
        }
        return payload + littleEndian(crc, 8);
    }

    static String littleEndian(long number, int bytes) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < bytes; i++) {
            text.append((char) ((number >> (8 * i)) & 0xff));
        }
        return text.toString();
    }

    static String length(long length) {
        return length < 64 ? littleEndian(length, 1) : "\u0081" + littleEndian(Long.reverseBytes(length), 8);
    }

    static String string(String text) {
        return length(text.length()) + text;
    }

    static String intset(int width, long... members) {
        return string(littleEndian(width, 4)
                + littleEndian(members.length, 4)
                + Arrays.stream(members)
                        .mapToObj(member -> littleEndian(member, width))
                        .collect(Collectors.joining()));
    }

    /** Of short strings and longs. */
    static String listpack(Object... elements) {
        StringBuilder body = new StringBuilder();
        for (Object element : elements) {
            String encoded = element instanceof Long number
                    ? "\u00f4" + littleEndian(number, 8)
                    : (char) (0x80 | element.toString().length()) + element.toString();
            body.append(encoded).append((char) encoded.length());
        }
        return string(littleEndian(body.length() + 7L, 4) + littleEndian(elements.length, 2) + body + END);
    }

    /** Of strings and longs, each in its shortest encoding. */
    static String ziplist(Object... elements) {
        StringBuilder body = new StringBuilder();
        int last = 0;
        for (Object element : elements) {
            int previous = body.length() - last;
            last = body.length();
            body.append(smallOrMarked(previous))
                    .append(element instanceof Long number ? zipInteger(number) : zipString(element.toString()));
        }
        String header = littleEndian(body.length() + 11L, 4) + littleEndian(last + 10L, 4);
        return string(header + littleEndian(elements.length, 2) + body + END);
    }

    /** Each value is followed by two unused bytes. */
    static String zipmap(int declaredPairs, String... elements) {
        StringBuilder body = new StringBuilder(littleEndian(declaredPairs, 1));
        for (int i = 0; i < elements.length; i++) {
            body.append(smallOrMarked(elements[i].length()))
                    .append(i % 2 == 0 ? elements[i] : "\2" + elements[i] + "??");
        }
        return string(body + END);
    }

    private static String smallOrMarked(int length) {
        return length < 254 ? littleEndian(length, 1) : "\u00fe" + littleEndian(length, 4);
    }

    private static String zipString(String text) {
        int length = text.length();
        if (length >= 1 << 14) {
            return "\u0080" + littleEndian(Integer.reverseBytes(length), 4) + text;
        }
        return (length < 64 ? "" : littleEndian(0x40 | (length >> 8), 1)) + littleEndian(length, 1) + text;
    }

    private static String zipInteger(long number) {
        if (number >= 0 && number <= 12) {
            return littleEndian(0xf1 + number, 1);
        }
        int bytes = (Long.SIZE + 8 - Long.numberOfLeadingZeros(number < 0 ? ~number : number)) / 8;
        return bytes > 4
                ? "\u00e0" + littleEndian(number, 8)
                : "\u00fe\u00c0\u00f0\u00d0".charAt(bytes - 1) + littleEndian(number, bytes);
    }
}
