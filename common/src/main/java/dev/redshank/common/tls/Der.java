package dev.redshank.common.tls;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.stream.Stream;

/** Reads and writes the few DER structures that wrap private keys. Bad input throws IllegalArgumentException. */
final class Der {
    static final int INTEGER = 0x02;
    static final int OCTETS = 0x04;
    static final int OID = 0x06;
    static final int SEQUENCE = 0x30;

    private static final int LONG_LENGTH = 0x80;
    private static final int MAX_LENGTH_BYTES = 3;

    private final ByteBuffer in;

    Der(byte[] bytes) {
        this.in = ByteBuffer.wrap(bytes);
    }

    boolean nextIs(int tag) {
        return in.hasRemaining() && in.get(in.position()) == tag;
    }

    /** The contents of the next element. */
    byte[] take(int tag) {
        require(nextByte() == tag);
        int length = nextByte();
        if (length >= LONG_LENGTH) {
            int count = length - LONG_LENGTH;
            require(count <= MAX_LENGTH_BYTES);
            length = 0;
            for (int i = 0; i < count; i++) {
                length = length << 8 | nextByte();
            }
        }
        require(length <= in.remaining());
        byte[] contents = new byte[length];
        in.get(contents);
        return contents;
    }

    Der sequence() {
        return new Der(take(SEQUENCE));
    }

    /** An object identifier, as the hex digits of its encoding. */
    String oid() {
        return HexFormat.of().formatHex(take(OID));
    }

    static byte[] element(int tag, byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        out.write(tag);
        if (length < LONG_LENGTH) {
            out.write(length);
        } else {
            int count = Integer.BYTES - Integer.numberOfLeadingZeros(length) / 8;
            out.write(LONG_LENGTH + count);
            for (int i = count - 1; i >= 0; i--) {
                out.write(length >> (8 * i));
            }
        }
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    private int nextByte() {
        require(in.hasRemaining());
        return Byte.toUnsignedInt(in.get());
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new IllegalArgumentException("malformed DER");
        }
    }
}
