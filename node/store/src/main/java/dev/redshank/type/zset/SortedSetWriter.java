package dev.redshank.type.zset;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;
import dev.redshank.type.MemberListener;
import dev.redshank.type.MemberWriter;

/** Writes a large sorted set from the highest score down, because Redis and Redshank load that order quickest. */
final class SortedSetWriter extends MemberWriter implements MemberListener {
    private static final int MAX_BATCH = 1024;

    /** The scan has passed this member with its score, and all that sort after it. */
    private final Buffer lastMember;

    private double lastScore = Double.NaN;

    SortedSetWriter(Value value, RdbOutput format) {
        super(value, format, new SortedSetValue(value).size());
        this.lastMember = new Buffer(value.storage().diskQueues());
    }

    /** Any member may get a score that lies ahead of the scan. */
    @Override
    protected boolean mayMeet(Slice name) {
        return true;
    }

    @Override
    protected boolean writeEarly(Slice name) {
        double score = new IndexedMembers(value()).score(name);
        boolean passed = score > lastScore || (score == lastScore && name.compareBytes(lastMember.contents()) >= 0);
        if (passed || Double.isNaN(score)) {
            return false;
        }
        out.string(name);
        out.binaryDouble(score);
        return true;
    }

    @Override
    protected boolean scan() {
        IndexedMembers members = new IndexedMembers(value());
        int ahead = Double.isNaN(lastScore) ? members.size() : members.countBefore(lastScore, lastMember.contents());
        if (ahead == 0) {
            return false;
        }
        Slice met = new Slice();
        members.visit(Math.max(0, ahead - MAX_BATCH), ahead, true, (member, score) -> {
            if (claim(member)) {
                writeString(member, member::hash);
                out.binaryDouble(score);
            }
            met.view(member, 0, member.length());
            lastScore = score;
            return !isSliceFull();
        });
        lastMember.clear();
        lastMember.append(met);
        return true;
    }

    @Override
    public void close() {
        lastMember.close();
        super.close();
    }
}
