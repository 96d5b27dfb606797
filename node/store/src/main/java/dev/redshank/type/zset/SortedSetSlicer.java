package dev.redshank.type.zset;

import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.MemberSlicer;

/** Sends a large sorted set with ZADD. */
final class SortedSetSlicer extends MemberSlicer {

    SortedSetSlicer(Value value, CommandSink out) {
        super(value, out, new SortedSetValue(value).size());
    }

    @Override
    protected long scan(Value value, long from, int count) {
        return new SortedSetValue(value).scan(from, count, this::sendMember);
    }

    @Override
    protected void resend(Value value, Slice name) {
        double score = new SortedSetValue(value).score(name);
        if (Double.isNaN(score)) {
            start("ZREM").add(name).end();
        } else {
            sendMember(name, score);
        }
    }

    private void sendMember(Slice member, double score) {
        batch("ZADD").add(Doubles.format(score)).add(member);
    }
}
