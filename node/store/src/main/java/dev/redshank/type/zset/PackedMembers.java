package dev.redshank.type.zset;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.util.function.IntPredicate;
import java.util.function.ObjDoubleConsumer;

/** A small sorted set as Redis keeps it: one listpack of member, score, member, score, in order. */
final class PackedMembers implements Members {
    /** A search reads only every eighth pair at first, because a score that is not an integer has to be parsed. */
    private static final int COARSE_STRIDE = 8;

    private final Listpack pack;
    private final Scratch scratch;
    private int boundaryOffset;

    PackedMembers(Listpack pack, Scratch scratch) {
        this.pack = pack;
        this.scratch = scratch;
    }

    @Override
    public int size() {
        return pack.size() / 2;
    }

    @Override
    public double score(Slice member) {
        int at = find(member);
        return at == Listpack.NONE ? Double.NaN : scoreOf(at);
    }

    @Override
    public int rank(Slice member) {
        int found = find(member);
        return found == Listpack.NONE ? -1 : countWhile(at -> at < found);
    }

    @Override
    public int countBefore(Boundary.Score boundary) {
        return countWhile(at -> boundary.after() ? scoreOf(at) <= boundary.score() : scoreOf(at) < boundary.score());
    }

    @Override
    public int countBefore(Boundary.Member boundary) {
        return countWhile(at -> pack.get(at).compareBytes(boundary.member()) < (boundary.after() ? 1 : 0));
    }

    @Override
    public void insert(Slice member, double score) {
        countWhile(at -> {
            double other = scoreOf(at);
            return other < score || (other == score && pack.get(at).compareBytes(member) < 0);
        });
        insertAt(boundaryOffset, member, score);
    }

    /** Appends a member, which must sort after all others. */
    void append(Slice member, double score) {
        insertAt(pack.end(), member, score);
    }

    @Override
    public void update(Slice member, double score) {
        remove(member);
        insert(member, score);
    }

    @Override
    public boolean remove(Slice member) {
        int at = find(member);
        if (at != Listpack.NONE) {
            pack.delete(at, 2);
        }
        return at != Listpack.NONE;
    }

    @Override
    public void removeRange(int from, int to) {
        pack.delete(pack.seek(2 * from), 2 * (to - from));
    }

    @Override
    public boolean visit(int from, int to, boolean reverse, MemberVisitor visitor) {
        int at = pack.seek(2 * (reverse ? to - 1 : from));
        for (int left = to - from; left > 0; left--) {
            double score = scoreOf(at);
            if (!visitor.visit(pack.get(at), score)) {
                return false;
            }
            if (left > 1) {
                at = reverse ? pack.previous(pack.previous(at)) : pack.skip(at, 2);
            }
        }
        return true;
    }

    @Override
    public long scan(long cursor, long count, ObjDoubleConsumer<Slice> action) {
        visit(0, size(), false, (member, score) -> {
            action.accept(member, score);
            return true;
        });
        return 0;
    }

    private int find(Slice member) {
        return pack.find(pack.first(), member, 2);
    }

    private double scoreOf(int memberAt) {
        int at = pack.skip(memberAt, 1);
        return pack.isInteger(at) ? (double) pack.integer(at) : Doubles.parse(pack.get(at));
    }

    private void insertAt(int at, Slice member, double score) {
        int scoreAt = pack.insert(at, member);
        if (Doubles.isWhole(score) || score == 0) {
            pack.insert(scoreAt, (long) score);
        } else {
            int mark = scratch.mark();
            pack.insert(scoreAt, scratch.copy(Doubles.format(score)));
            scratch.releaseTo(mark);
        }
    }

    /** Counts the leading pairs whose offset passes, and leaves the offset after them in {@link #boundaryOffset}. */
    private int countWhile(IntPredicate isBefore) {
        int size = size();
        int rank = 0;
        int at = ListpackFormat.HEADER_BYTES;
        for (int stride = COARSE_STRIDE; stride > 0; stride /= COARSE_STRIDE) {
            for (; rank + stride <= size; rank += stride) {
                int probe = pack.skip(at, 2 * (stride - 1));
                if (!isBefore.test(probe)) {
                    break;
                }
                at = pack.skip(probe, 2);
            }
        }
        boundaryOffset = at;
        return rank;
    }
}
