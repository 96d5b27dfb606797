package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.KeyWait;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;

/** Taking the members with the lowest or highest scores, with or without waiting for them. */
final class PopCommands {
    private static final String MULTI_POP = "numkeys:int key ... (MIN | MAX) [COUNT count:int]";

    private PopCommands() {}

    static void register(CommandGroup group) {
        registerEnd(group, "zpopmin", false, "lowest");
        registerEnd(group, "zpopmax", true, "highest");
        group.add("zmpop", -4, call -> multiPop(call, false))
                .flags(Flag.WRITE)
                .countedKeys(1, KeyUse.TAKE)
                .doc("7.0.0", "Takes members from one end of the first set that has any.", MULTI_POP);
        group.add("bzmpop", -5, call -> multiPop(call, true))
                .flags(Flag.WRITE, Flag.BLOCKING)
                .countedKeys(2, KeyUse.TAKE)
                .doc("7.0.0", "Waits for a set to have members, and takes some.", "timeout:double " + MULTI_POP);
    }

    private static void registerEnd(CommandGroup group, String name, boolean highest, String adjective) {
        group.add(name, -2, call -> pop(call, highest))
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .doc("5.0.0", "Takes the members with the " + adjective + " scores.", "key [count:int]");
        group.add("b" + name, -3, call -> blockingPop(call, highest))
                .flags(Flag.WRITE, Flag.BLOCKING, Flag.FAST)
                .keys(1, -2, 1, KeyUse.TAKE)
                .doc(
                        "5.0.0",
                        "Waits for a set to have members, and takes the one with the " + adjective + " score.",
                        "key ... timeout:double");
    }

    private static void pop(Call call, boolean highest) {
        if (call.count() > 3) {
            throw ErrorReply.syntax();
        }
        boolean counted = call.count() == 3;
        long count = counted ? call.nonNegativeArg(2) : 1;
        SortedSetValue set = SortedSets.write(call, 1);
        if (set == null) {
            call.reply().array(0);
            return;
        }
        Ranks ranks = Ranks.all(set).page(0, count, highest);
        MemberFormat format = counted ? MemberFormat.of(call.reply(), true) : MemberFormat.FLAT;
        format.range(call.reply(), set, ranks, highest);
        remove(call, 1, set, ranks, highest);
    }

    private static void blockingPop(Call call, boolean highest) {
        int keysEnd = call.count() - 1;
        long timeoutMs = call.timeoutInSeconds(keysEnd);
        for (int i = 1; i < keysEnd; i++) {
            SortedSetValue set = SortedSets.write(call, i);
            if (set != null) {
                ReplyWriter reply = call.reply();
                Ranks ranks = Ranks.all(set).page(0, 1, highest);
                reply.array(3);
                reply.bulk(call.arg(i));
                set.forEach(
                        ranks.from(), ranks.to(), false, (name, score) -> MemberFormat.FLAT.member(reply, name, score));
                remove(call, i, set, ranks, highest);
                effect(call, i, highest).log();
                return;
            }
        }
        await(call, 1, keysEnd, timeoutMs);
    }

    private static void multiPop(Call call, boolean blocking) {
        int firstKey = blocking ? 3 : 2;
        long keys = call.longArg(firstKey - 1, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        int keysEnd = call.valueAt(firstKey + (int) Math.min(keys, call.count()));
        boolean highest = call.is(keysEnd, "max");
        if (!highest && !call.is(keysEnd, "min")) {
            throw ErrorReply.syntax();
        }
        long count = countOption(call, keysEnd + 1);
        long timeoutMs = blocking ? call.timeoutInSeconds(1) : 0;
        for (int i = firstKey; i < keysEnd; i++) {
            SortedSetValue set = SortedSets.write(call, i);
            if (set != null) {
                Ranks ranks = Ranks.all(set).page(0, count, highest);
                call.reply().array(2);
                call.reply().bulk(call.arg(i));
                MemberFormat.PAIRS.range(call.reply(), set, ranks, highest);
                remove(call, i, set, ranks, highest);
                effect(call, i, highest).add(ranks.count()).log();
                return;
            }
        }
        if (blocking) {
            await(call, firstKey, keysEnd, timeoutMs);
        } else {
            call.reply().nilArray();
        }
    }

    private static long countOption(Call call, int index) {
        boolean given = call.is(index, "count");
        long count =
                given ? call.longArg(call.valueAt(index + 1), 1, Long.MAX_VALUE, "count should be greater than 0") : 1;
        if (call.count() > (given ? index + 2 : index)) {
            throw ErrorReply.syntax();
        }
        return count;
    }

    private static void remove(Call call, int keyIndex, SortedSetValue set, Ranks ranks, boolean highest) {
        set.removeRange(ranks.from(), ranks.to());
        SortedSets.changed(call, call.arg(keyIndex), set, ranks.count(), highest ? "zpopmax" : "zpopmin");
    }

    private static Effect effect(Call call, int keyIndex, boolean highest) {
        return call.effect(highest ? "ZPOPMAX" : "ZPOPMIN").add(call.arg(keyIndex));
    }

    private static void await(Call call, int firstKey, int keysEnd, long timeoutMs) {
        if (call.mayBlock()) {
            call.block(KeyWait.of(call, firstKey, keysEnd, SortedSetType.DEFINITION, timeoutMs));
        } else {
            call.reply().nilArray();
        }
    }
}
