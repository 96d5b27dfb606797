package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.io.IOException;

/** The payloads of DUMP and RESTORE: RDB records, then the format's number (2 bytes) and a checksum (8). */
public final class Dump {
    public static final int FOOTER_BYTES = 10;

    private Dump() {}

    /** Serialises a value into an empty buffer, in the oldest format that holds it. */
    public static void write(Value value, Buffer payload, boolean compress, RdbVersion versionForExpiringFields) {
        writeAs(value.hasExpiringFields() ? versionForExpiringFields : RdbVersion.REDIS_10, value, payload, compress);
    }

    public static void writeAs(RdbVersion version, Value value, Buffer payload, boolean compress) {
        RdbOutput out = new RdbOutput(payload, version, compress, () -> {});
        ValueCodec codec = Codecs.of(value);
        out.writeByte(codec.typeByte(value, version));
        codec.write(value, out);
        appendFooter(payload, version);
    }

    public static void appendFooter(Buffer payload, RdbVersion version) {
        payload.appendPacked(version.number(), 2);
        payload.appendPacked(Crc64.update(0, payload.contents()), 8);
    }

    /** Whether the footer names a known format and the checksum holds. */
    public static boolean hasValidFooter(Slice payload) {
        int length = payload.length();
        return length >= FOOTER_BYTES
                && RdbVersion.isReadable(payload.getUnsignedShort(length - FOOTER_BYTES))
                && Crc64.update(0, payload.part(0, length - 8)) == payload.getLong(length - 8);
    }

    /** The records of a payload that {@link #hasValidFooter}. */
    public static RdbInput open(Slice payload, Allocator allocator, long maxStringBytes) {
        Slice rest = payload.part(0, payload.length() - FOOTER_BYTES);
        RdbInput in = new RdbInput(
                buffer -> {
                    boolean more = !rest.isEmpty();
                    buffer.append(rest);
                    rest.view(rest, 0, 0);
                    return more;
                },
                allocator,
                maxStringBytes);
        in.setVersion(payload.getUnsignedShort(payload.length() - FOOTER_BYTES));
        return in;
    }

    /** The detached value of a payload that {@link #hasValidFooter}. */
    public static Value read(Slice payload, Keyspace keyspace, Slice key, long maxStringBytes) throws IOException {
        try (RdbInput in = open(payload, keyspace.storage().allocator(), maxStringBytes)) {
            Value value = Codecs.read(in.readByte(), in, keyspace, key);
            if (value == null) {
                throw new CorruptDataException("the collection is empty");
            }
            return value;
        }
    }
}
