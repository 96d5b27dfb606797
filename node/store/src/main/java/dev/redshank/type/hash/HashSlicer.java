package dev.redshank.type.hash;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.MemberSlicer;

/** Sends a large hash with HSET, and the expiry of its fields with HPEXPIREAT. */
final class HashSlicer extends MemberSlicer {

    HashSlicer(Value value, CommandSink out) {
        super(value, out, new HashValue(value).size());
    }

    @Override
    protected long scan(Value value, long from, int count) {
        HashValue hash = new HashValue(value);
        return hash.scan(from, count, () -> sendSelected(hash));
    }

    @Override
    protected void resend(Value value, Slice name) {
        HashValue hash = new HashValue(value);
        if (hash.seek(name)) {
            sendSelected(hash);
        } else {
            start("HDEL").add(name).end();
        }
    }

    private void sendSelected(HashValue hash) {
        batch("HSET").add(hash.field()).add(hash.value());
        if (hash.expiresAt() != Database.NO_EXPIRY) {
            start("HPEXPIREAT")
                    .add(hash.expiresAt())
                    .add("FIELDS")
                    .add(1)
                    .add(hash.field())
                    .end();
        }
    }
}
