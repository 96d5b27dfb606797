package dev.redshank.feature.persistence;

import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.SnapshotWriter;
import dev.redshank.resp.Resp;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.function.Consumer;

/** Writes a snapshot as commands, for {@code aof-use-rdb-preamble no}: SET for a short string, RESTORE for anything else. */
public final class CommandWriter extends SnapshotWriter {

    private final Dataset dataset;
    private final Consumer<Slice> chunks;

    private int selected = -1;

    public CommandWriter(Dataset dataset, Consumer<Slice> chunks) {
        super(dataset.keyspace().storage());
        this.dataset = dataset;
        this.chunks = chunks;
    }

    @Override
    public void begin(RdbMetadata metadata) {
        metadata.libraries().forEach(source -> queue.tail().append(Resp.command("FUNCTION", "LOAD", source)));
        metadata.auxFields()
                .forEach((name, text) ->
                        queue.tail().append(Resp.command("CLUSTER", "SYNCSLOTS", "REDSHANK-NOTE", name, text)));
    }

    @Override
    protected void write(int database, Value value) {
        if (database != selected) {
            selected = database;
            queue.tail().append(Resp.command("SELECT", Integer.toString(database)));
        }
        if (value.is(StringType.DEFINITION) && value.payload().length() <= ByteQueue.CHUNK_BYTES) {
            start("SET", 3, value);
            Resp.bulk(queue.tail(), value.payload());
        } else {

            start("RESTORE", 4, value);
            Resp.bulk(queue.tail(), 0);
            dataset.dumpAsBulk(value, queue, dataset.versionForExpiringFields());
        }
        if (value.expires()) {
            start("PEXPIREAT", 3, value);
            Resp.bulk(queue.tail(), value.expiresAt());
        }
    }

    @Override
    protected void emit(Slice chunk) {
        chunks.accept(chunk);
    }

    private void start(String command, int words, Value value) {
        Resp.header(queue.tail(), '*', words);
        Resp.bulk(queue.tail(), command);
        Resp.bulk(queue.tail(), value.key());
    }
}
