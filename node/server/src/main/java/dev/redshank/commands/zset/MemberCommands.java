package dev.redshank.commands.zset;

import dev.redshank.commands.key.ScanOptions;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** Counting, finding, scanning and removing members. */
final class MemberCommands {
    private MemberCommands() {}

    static void register(CommandGroup group) {
        group.add("zcard", 2, MemberCommands::zcard)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("1.2.0", "Counts the members of a sorted set.", "key");
        lookup(group, "zscore", 3, call -> score(call, SortedSets.read(call, 1), 2))
                .doc("1.2.0", "Gives a member's score.", "key member");
        lookup(group, "zmscore", -3, MemberCommands::zmscore)
                .doc("6.2.0", "Gives the scores of several members.", "key member ...");
        lookup(group, "zrank", -3, call -> rank(call, false))
                .doc("2.0.0", "Gives a member's rank from the lowest score.", "key member [WITHSCORE]");
        lookup(group, "zrevrank", -3, call -> rank(call, true))
                .doc("2.0.0", "Gives a member's rank from the highest score.", "key member [WITHSCORE]");
        group.add("zrem", -3, MemberCommands::zrem)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .doc("1.2.0", "Removes members from a sorted set.", "key member ...");
        group.add("zscan", -3, MemberCommands::zscan)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc(
                        "2.8.0",
                        "Lists members and scores a page at a time.",
                        "key cursor:int [MATCH pattern] [COUNT count:int] [NOSCORES]");
    }

    private static Command lookup(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add(name, arity, handler).flags(Flag.READONLY, Flag.FAST).key(1, KeyUse.READ);
    }

    private static void zcard(Call call) {
        SortedSetValue set = SortedSets.read(call, 1);
        call.reply().integer(set == null ? 0 : set.size());
    }

    private static void zmscore(Call call) {
        SortedSetValue set = SortedSets.read(call, 1);
        call.reply().array(call.count() - 2L);
        for (int i = 2; i < call.count(); i++) {
            score(call, set, i);
        }
    }

    private static void score(Call call, @Nullable SortedSetValue set, int memberIndex) {
        MemberFormat.score(call.reply(), set == null ? Double.NaN : set.score(call.arg(memberIndex)));
    }

    private static void rank(Call call, boolean reverse) {
        if (call.count() > 4) {
            throw call.wrongArity();
        }
        boolean withScore = call.count() == 4;
        if (withScore && !call.is(3, "withscore")) {
            throw ErrorReply.syntax();
        }
        SortedSetValue set = SortedSets.read(call, 1);
        int rank = set == null ? -1 : set.rank(call.arg(2));
        if (set != null && rank >= 0) {
            if (withScore) {
                call.reply().array(2);
            }
            call.reply().integer(reverse ? set.size() - 1 - rank : rank);
            if (withScore) {
                score(call, set, 2);
            }
        } else if (withScore) {
            call.reply().nilArray();
        } else {
            call.reply().nil();
        }
    }

    private static void zrem(Call call) {
        SortedSetValue set = SortedSets.write(call, 1);
        int removed = 0;
        if (set != null) {
            for (int i = 2; i < call.count(); i++) {
                removed += set.remove(call.arg(i)) ? 1 : 0;
            }
            SortedSets.changed(call, call.arg(1), set, removed, "zrem");
        }
        call.reply().integer(removed);
    }

    private static void zscan(Call call) {
        long cursor = ScanOptions.cursor(call, 2);
        SortedSetValue set = SortedSets.read(call, 1);
        ReplyWriter reply = call.reply();
        int mark = reply.mark();
        long next = 0;
        long[] elements = {0};
        if (set != null) {
            ScanOptions options = ScanOptions.parse(call, 3, "noscores");
            next = set.scan(cursor, options.count(), (member, score) -> {
                if (options.matches(member)) {
                    reply.bulk(member);
                    elements[0]++;
                    if (!options.noValues()) {
                        reply.bulk(Doubles.format(score));
                        elements[0]++;
                    }
                }
            });
        }
        ScanOptions.finishReply(reply, mark, next, elements[0]);
    }
}
