package dev.redshank.rdb;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EvictionPolicy;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.function.Consumer;

/** Writes one RDB file as a series of chunks. Keys may come in any order. */
public final class RdbWriter extends SnapshotWriter {

    private final Keyspace keyspace;

    private final RdbOutput out;
    private final boolean checksummed;
    private final Consumer<Slice> chunks;

    private long checksum;
    private int selected = -1;

    /** Each chunk is valid only while the consumer runs. */
    public RdbWriter(
            Keyspace keyspace, RdbVersion version, boolean compress, boolean checksummed, Consumer<Slice> chunks) {
        super(keyspace.storage());
        this.keyspace = keyspace;
        this.out = new RdbOutput(queue, version, compress);
        this.checksummed = checksummed;
        this.chunks = chunks;
    }

    @Override
    public void begin(RdbMetadata metadata) {
        queue.tail().append(out.version().magic());
        metadata.aux().forEach((name, value) -> {
            out.writeByte(Opcode.AUX);
            out.string(name);
            out.string(value);
        });
        for (String library : metadata.libraries()) {
            out.writeByte(Opcode.FUNCTION);
            out.string(library);
        }
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                select(database.index());
                out.writeByte(Opcode.RESIZE_HINT);
                out.length(database.size());
                out.length(database.expiringKeys());
            }
        }
    }

    @Override
    protected void write(int database, Value value) {
        select(database);
        if (value.expires()) {
            out.writeByte(Opcode.EXPIRY_MS);
            out.fixedLong(value.expiresAt());
        }
        EvictionPolicy policy = keyspace.storage().settings().evictionPolicy.get();
        if (policy.usesIdleTime()) {
            out.writeByte(Opcode.IDLE);
            out.length(keyspace.accessClock().idleSeconds(value));
        } else if (policy.countsFrequency()) {
            out.writeByte(Opcode.FREQUENCY);
            out.writeByte(keyspace.accessClock().frequency(value));
        }
        ValueCodec codec = Codecs.of(value);
        out.writeByte(codec.typeByte(value, out.version()));
        out.string(value.key());
        codec.write(value, out);
    }

    @Override
    public void end() {
        out.writeByte(Opcode.END);
        super.end();
        out.fixedLong(checksum);
        super.end();
    }

    @Override
    protected void emit(Slice chunk) {
        if (checksummed) {
            checksum = Crc64.update(checksum, chunk);
        }
        chunks.accept(chunk);
    }

    private void select(int database) {
        if (database != selected) {
            selected = database;
            out.writeByte(Opcode.SELECT);
            out.length(database);
        }
    }
}
