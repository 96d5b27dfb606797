package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.zset.Boundary;
import dev.redshank.type.zset.SortedSetValue;

/** A range as a client gives it, before it is resolved to ranks in a set. */
sealed interface Range {
    /** How the two ends of a range are given. */
    enum By {
        RANK,
        SCORE,
        LEX
    }

    Ranks in(SortedSetValue set);

    /** Both ends are included, and negative ones count from the far end. */
    record Indexes(long start, long stop, boolean reverse) implements Range {
        @Override
        public Ranks in(SortedSetValue set) {
            int size = set.size();
            long first = start < 0 ? Math.max(0, size + start) : start;
            long last = stop < 0 ? size + stop : Math.min(stop, size - 1L);
            return first > last ? Ranks.NONE : Ranks.all(set).page(first, last - first + 1, reverse);
        }
    }

    record Between(Boundary low, Boundary high) implements Range {
        @Override
        public Ranks in(SortedSetValue set) {
            int from = set.countBefore(low);
            return new Ranks(from, Math.max(from, set.countBefore(high)));
        }
    }

    /** Reads the two arguments at an index. A reversed range gives its high end first. */
    static Range parse(Call call, int index, By by, boolean reverse) {
        Slice low = call.arg(reverse ? index + 1 : index);
        Slice high = call.arg(reverse ? index : index + 1);
        return switch (by) {
            case RANK -> new Indexes(call.longArg(index), call.longArg(index + 1), reverse);
            case SCORE -> new Between(scoreBoundary(low, false), scoreBoundary(high, true));
            case LEX -> new Between(memberBoundary(low, false), memberBoundary(high, true));
        };
    }

    private static Boundary scoreBoundary(Slice text, boolean high) {
        boolean exclusive = !text.isEmpty() && text.get(0) == '(';
        double score = Doubles.parseLeniently(exclusive ? text.part(1, text.length() - 1) : text);
        if (Double.isNaN(score)) {
            throw ErrorReply.err("min or max is not a float");
        }
        return new Boundary.Score(score, high != exclusive);
    }

    private static Boundary memberBoundary(Slice text, boolean high) {
        int mark = text.isEmpty() ? 0 : text.get(0);
        if (mark == '(' || mark == '[') {
            return new Boundary.Member(text.part(1, text.length() - 1), high == (mark == '['));
        }
        if (text.is("-") || text.is("+")) {
            return mark == '-' ? Boundary.End.FIRST : Boundary.End.LAST;
        }
        throw ErrorReply.err("min or max not valid string range item");
    }
}
