package dev.redshank.feature.slotmigration.copy;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.Buffer;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.resp.Resp;
import dev.redshank.store.Value;
import dev.redshank.type.TypeDefinition;
import dev.redshank.type.string.StringType;

/** Writes values that are small enough to go in one piece. Plain strings are gathered into one MSET. */
final class WholeValues implements AutoCloseable {
    private final CommandQueue out;
    private final RdbVersion versionForExpiringFields;
    private final Buffer mset;
    private final Buffer payload;
    private int pairs;

    WholeValues(CommandQueue out, Dataset dataset) {
        this.out = out;
        this.versionForExpiringFields = dataset.versionForExpiringFields();
        this.mset = new Buffer(dataset.allocator());
        this.payload = new Buffer(dataset.allocator());
    }

    /** Writes or gathers a value. All keys up to the next {@link #flush} must be different, and of one slot. */
    void write(Value value) {
        if (!value.is(StringType.DEFINITION)) {
            restore(value);
        } else if (value.expires()) {
            // SET refuses the time 0, so 1 is sent, which has also passed.
            out.start("SET", value.key())
                    .add(value.payload())
                    .add("PXAT")
                    .add(Math.max(1, value.expiresAt()))
                    .end();
        } else {
            if (pairs++ == 0) {
                Resp.bulk(mset, "MSET");
            }
            Resp.bulk(mset, value.key());
            Resp.bulk(mset, value.payload());
        }
    }

    int gatheredBytes() {
        return mset.length();
    }

    void flush() {
        if (pairs > 0) {
            out.addEncoded(1 + 2 * pairs, mset.contents());
            mset.truncate(0);
            pairs = 0;
        }
    }

    private void restore(Value value) {

        RdbVersion plain = TypeDefinition.of(value).codec().oldestLosslessVersion();
        Dump.writeAs(RdbVersion.toHold(value, versionForExpiringFields).orIfOldest(plain), value, payload, false);
        out.start("RESTORE", value.key())
                .add(value.expires() ? Math.max(1, value.expiresAt()) : 0)
                .add(payload.contents())
                .add("REPLACE")
                .add("ABSTTL")
                .end();
        payload.clear();
    }

    @Override
    public void close() {
        mset.close();
        payload.close();
    }
}
