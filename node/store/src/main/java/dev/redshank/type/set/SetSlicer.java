package dev.redshank.type.set;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.MemberSlicer;

/** Sends a large set with SADD. */
final class SetSlicer extends MemberSlicer {

    SetSlicer(Value value, CommandSink out) {
        super(value, out, new SetValue(value).size());
    }

    @Override
    protected long scan(Value value, long from, int count) {
        return new SetValue(value).scan(from, count, member -> batch("SADD").add(member));
    }

    @Override
    protected void resend(Value value, Slice name) {
        start(new SetValue(value).contains(name) ? "SADD" : "SREM").add(name).end();
    }
}
