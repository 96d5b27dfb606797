package dev.redshank.feature.persistence;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.SnapshotWriter;
import dev.redshank.resp.Resp;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.function.Consumer;

/** Writes a snapshot as commands, for {@code aof-use-rdb-preamble no}: SET for a string, RESTORE for anything else. */
public final class CommandWriter implements SnapshotWriter {
    private static final int CHUNK_BYTES = 64 * 1024;

    private final Dataset dataset;
    private final Consumer<Slice> chunks;
    private final Buffer out;
    private final Buffer payload;
    private int selected = -1;

    public CommandWriter(Dataset dataset, Consumer<Slice> chunks) {
        this.dataset = dataset;
        this.chunks = chunks;
        this.out = new Buffer(dataset.allocator());
        this.payload = new Buffer(dataset.allocator());
    }

    @Override
    public void begin(RdbMetadata metadata) {
        metadata.libraries().forEach(source -> out.append(Resp.command("FUNCTION", "LOAD", source)));
        metadata.auxFields()
                .forEach((name, text) -> out.append(Resp.command("CLUSTER", "SYNCSLOTS", "REDSHANK-NOTE", name, text)));
    }

    @Override
    public void save(int database, Value value) {
        if (database != selected) {
            selected = database;
            out.append(Resp.command("SELECT", Integer.toString(database)));
        }
        if (value.is(StringType.DEFINITION)) {
            start("SET", 3, value);
            Resp.bulk(out, value.payload());
        } else {
            dataset.dump(value, payload);
            start("RESTORE", 4, value);
            Resp.bulk(out, 0);
            Resp.bulk(out, payload.contents());
            payload.clear();
        }
        if (value.expires()) {
            start("PEXPIREAT", 3, value);
            Resp.bulk(out, value.expiresAt());
        }
        if (out.length() >= CHUNK_BYTES) {
            end();
        }
    }

    @Override
    public void end() {
        chunks.accept(out.contents());
        out.truncate(0);
    }

    @Override
    public void close() {
        out.close();
        payload.close();
    }

    private void start(String command, int words, Value value) {
        Resp.header(out, '*', words);
        Resp.bulk(out, command);
        Resp.bulk(out, value.key());
    }
}
