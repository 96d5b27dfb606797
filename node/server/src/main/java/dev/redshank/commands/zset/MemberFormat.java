package dev.redshank.commands.zset;

import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.zset.SortedSetValue;

/** The ways in which a reply lists members. */
enum MemberFormat {
    NAMES,
    /** Member, score, member, score. */
    FLAT,
    /** An array of two for each member. */
    PAIRS;

    static MemberFormat of(ReplyWriter reply, boolean withScores) {
        return !withScores ? NAMES : reply.isResp3() ? PAIRS : FLAT;
    }

    /** Writes a score, or nil for NaN, which stands for no such member. */
    static void score(ReplyWriter reply, double score) {
        if (Double.isNaN(score)) {
            reply.nil();
        } else if (!reply.isResp3() && Doubles.isWhole(score)) {
            reply.bulk((long) score);
        } else {
            reply.real(score);
        }
    }

    void header(ReplyWriter reply, long members) {
        reply.array(this == FLAT ? 2 * members : members);
    }

    void member(ReplyWriter reply, Slice member, double score) {
        if (this == PAIRS) {
            reply.array(2);
        }
        reply.bulk(member);
        if (this != NAMES) {
            score(reply, score);
        }
    }

    void range(ReplyWriter reply, SortedSetValue set, Ranks ranks, boolean reverse) {
        header(reply, ranks.count());
        set.visit(ranks.from(), ranks.to(), reverse, (member, score) -> {
            member(reply, member, score);
            return true;
        });
    }
}
