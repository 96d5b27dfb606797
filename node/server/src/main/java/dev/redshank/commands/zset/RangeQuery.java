package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.zset.SortedSetValue;

/** The arguments of ZRANGE, ZRANGESTORE and their older forms. */
final class RangeQuery {
    private Range.By by;
    private boolean reverse;
    private boolean withScores;
    private long offset;
    private long count = -1;
    private final Range range;

    /** An older form, whose name says what kind of range it takes, and in which direction. */
    RangeQuery(Call call, Range.By by, boolean reverse) {
        this(call, 1, by, reverse, false);
    }

    /** ZRANGE, or ZRANGESTORE, whose source is its second key. */
    RangeQuery(Call call, int keyIndex) {
        this(call, keyIndex, Range.By.RANK, false, true);
    }

    private RangeQuery(Call call, int keyIndex, Range.By initialBy, boolean initiallyReverse, boolean general) {
        by = initialBy;
        reverse = initiallyReverse;
        for (int i = keyIndex + 3; i < call.count(); i++) {
            if (keyIndex == 1 && call.is(i, "withscores")) {
                withScores = true;
            } else if (call.is(i, "limit") && i + 2 < call.count()) {
                offset = call.longArg(++i);
                count = call.longArg(++i);
            } else if (general && !reverse && call.is(i, "rev")) {
                reverse = true;
            } else if (general && by == Range.By.RANK && (call.is(i, "byscore") || call.is(i, "bylex"))) {
                by = call.is(i, "bylex") ? Range.By.LEX : Range.By.SCORE;
            } else {
                throw ErrorReply.syntax();
            }
        }
        if (count != -1 && by == Range.By.RANK) {
            throw ErrorReply.err("syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
        }
        if (withScores && by == Range.By.LEX) {
            throw ErrorReply.err("syntax error, WITHSCORES not supported in combination with BYLEX");
        }
        range = Range.parse(call, keyIndex + 1, by, reverse);
    }

    Ranks in(SortedSetValue set) {
        return by == Range.By.RANK ? range.in(set) : range.in(set).page(offset, count, reverse);
    }

    void answer(Call call) {
        SortedSetValue set = SortedSets.read(call, 1);
        if (set == null) {
            call.reply().array(0);
        } else {
            MemberFormat.of(call.reply(), withScores).range(call.reply(), set, in(set), reverse);
        }
    }
}
