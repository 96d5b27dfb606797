package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Resp;
import dev.redshank.store.Keyspace;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Value;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The payloads of DUMP and RESTORE: RDB records, then the format's number (2 bytes) and a checksum (8). */
public final class Dump {
    public static final int FOOTER_BYTES = 10;

    private static final int CHECKSUM_PIECE_BYTES = 256 * 1024;

    private static final int READ_PIECE_BYTES = 16 * 1024;

    private Dump() {}

    /** Serialises a value into an empty buffer, in the oldest format that holds it. */
    public static void write(Value value, Buffer payload, boolean compress, RdbVersion versionForExpiringFields) {
        writeAs(RdbVersion.toHold(value, versionForExpiringFields), value, payload, compress);
    }

    public static void writeAs(RdbVersion version, Value value, Buffer payload, boolean compress) {
        writeRecords(version, compress, payload, value.storage(), out -> writeValue(value, out));
    }

    /** Fills an empty buffer with a payload whose records the action writes. */
    public static void writeRecords(
            RdbVersion version, boolean compress, Buffer payload, OffHeapStorage storage, Consumer<RdbOutput> records) {
        try (ByteQueue queue = new ByteQueue(storage.diskQueues())) {
            records.accept(new RdbOutput(queue, version, compress));
            while (queue.sendNext(payload::append)) {
                storage.progress().step();
            }
        }
        appendFooter(payload, version);
    }

    /** Appends a value's payload to a queue, as a RESP bulk string. That of a large value is made in slices. */
    public static void writeBulk(Value value, ByteQueue queue, boolean compress, RdbVersion versionForExpiringFields) {
        RdbVersion version = RdbVersion.toHold(value, versionForExpiringFields);
        ByteQueue records = queued(value, version, compress);
        if (records.hasParts()) {
            queue.add(new SlicedDump(
                    records,
                    queued(value, version, compress),
                    version,
                    value.storage().diskQueues()));
        } else {
            appendFooter(records.tail(), version);
            Resp.bulk(queue.tail(), records.tail().contents());
            records.close();
        }
    }

    /** Whether the footer names a format and the checksum holds. */
    public static boolean hasValidFooter(Slice payload) {
        return hasValidFooter(() -> payload);
    }

    /** The payload is asked for before each piece of work, so its owner can do other things meanwhile, and move it. */
    public static boolean hasValidFooter(Supplier<Slice> payload) {
        int length = payload.get().length();
        if (length < FOOTER_BYTES || payload.get().getUnsignedShort(length - FOOTER_BYTES) == 0) {
            return false;
        }
        // Redis leaves the checksum out of the payloads of its atomic slot migration, as it may out of a file.
        if (payload.get().getLong(length - 8) == 0) {
            return true;
        }
        long checksum = 0;
        for (int at = 0; at < length - 8; at += CHECKSUM_PIECE_BYTES) {
            checksum = Crc64.update(checksum, payload.get().part(at, Math.min(CHECKSUM_PIECE_BYTES, length - 8 - at)));
        }
        return checksum == payload.get().getLong(length - 8);
    }

    /** The records of a payload that {@link #hasValidFooter}. */
    public static RdbInput open(Slice payload, Allocator allocator, long maxStringBytes) {
        return open(() -> payload, allocator, maxStringBytes);
    }

    /** The detached value of a payload that {@link #hasValidFooter}. */
    public static Value read(Supplier<Slice> payload, Keyspace keyspace, Slice key, long maxStringBytes)
            throws IOException {
        try (RdbInput in = open(payload, keyspace.storage().allocator(), maxStringBytes)) {
            int typeByte = in.readByte();
            ValueCodec codec = Codecs.find(typeByte, in, keyspace);
            if (codec == null) {
                throw new CorruptDataException(
                        "it has " + ForeignValues.readTypeName(typeByte, in) + ", which Redshank lacks");
            }
            Value value = codec.read(typeByte, in, keyspace, key);
            if (value == null) {
                throw new CorruptDataException("the collection is empty");
            }
            return value;
        }
    }

    private static RdbInput open(Supplier<Slice> payload, Allocator allocator, long maxStringBytes) {
        int end = payload.get().length() - FOOTER_BYTES;
        ByteSource source = new ByteSource() {
            private int position;

            @Override
            public boolean readInto(Buffer buffer) {
                int count = Math.min(end - position, READ_PIECE_BYTES);
                buffer.append(payload.get().part(position, count));
                position += count;
                return count > 0;
            }
        };
        RdbInput in = new RdbInput(source, allocator, maxStringBytes);
        in.setVersion(payload.get().getUnsignedShort(end));
        return in;
    }

    private static ByteQueue queued(Value value, RdbVersion version, boolean compress) {
        ByteQueue queue = new ByteQueue(value.storage().diskQueues());
        writeValue(value, new RdbOutput(queue, version, compress));
        return queue;
    }

    private static void writeValue(Value value, RdbOutput out) {
        ValueCodec codec = Codecs.of(value);
        out.writeByte(codec.typeByte(value, out.version()));
        codec.write(value, out);
    }

    private static void appendFooter(Buffer payload, RdbVersion version) {
        appendFooter(payload, version, 0);
    }

    /** Ends a payload of which the buffer holds the last bytes, and whose earlier bytes have this checksum. */
    static void appendFooter(Buffer end, RdbVersion version, long earlierChecksum) {
        end.appendPacked(version.number(), 2);
        end.appendPacked(Crc64.update(earlierChecksum, end.contents()), 8);
    }
}
