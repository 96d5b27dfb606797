package dev.redshank.commands.list;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;

/** Taking elements from the ends of lists. The forms with several keys are logged as the plain pop that they made. */
final class ListPops {
    private static final String MULTI_SYNTAX = "numkeys:int key ... (LEFT|RIGHT) [COUNT count:int]";

    /** The arguments of LMPOP. {@code toIndex} is the index after the last key. */
    private record MultiPop(int fromIndex, int toIndex, End end, long count) {
        static MultiPop parse(Call call, int countIndex) {
            long keys = call.longArg(countIndex, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
            int endIndex = call.valueAt(countIndex + 1 + (int) Math.min(keys, call.count()));
            End end = Lists.end(call, endIndex);
            int next = endIndex + 1;
            long count = 1;
            if (call.is(next, "count")) {
                count = call.longArg(call.valueAt(next + 1), 1, Long.MAX_VALUE, "count should be greater than 0");
                next += 2;
            }
            if (next < call.count()) {
                throw ErrorReply.syntax();
            }
            return new MultiPop(countIndex + 1, endIndex, end, count);
        }
    }

    private ListPops() {}

    static void register(CommandGroup group) {
        for (End end : End.values()) {
            String side = end == End.LEFT ? "head" : "tail";
            group.add(Lists.pop(end), -2, call -> pop(call, end))
                    .flags(Flag.WRITE, Flag.FAST)
                    .key(1, KeyUse.TAKE)
                    .doc("1.0.0", "Takes elements from the " + side + " of a list.", "key [count:int]");
            group.add("b" + Lists.pop(end), -3, call -> blockingPop(call, end))
                    .flags(Flag.WRITE, Flag.BLOCKING)
                    .keys(1, -2, 1, KeyUse.TAKE)
                    .doc(
                            "2.0.0",
                            "Takes the " + side + " of the first list that exists, or waits for one.",
                            "key ... timeout:double");
        }
        group.add("lmpop", -4, ListPops::lmpop)
                .flags(Flag.WRITE)
                .countedKeys(1, KeyUse.TAKE)
                .doc("7.0.0", "Takes elements from the first list that exists.", MULTI_SYNTAX);
        group.add("blmpop", -5, ListPops::blmpop)
                .flags(Flag.WRITE, Flag.BLOCKING)
                .countedKeys(2, KeyUse.TAKE)
                .doc(
                        "7.0.0",
                        "Takes elements from the first list that exists, or waits for one.",
                        "timeout:double " + MULTI_SYNTAX);
    }

    private static void pop(Call call, End end) {
        if (call.count() > 3) {
            throw call.wrongArity();
        }
        boolean hasCount = call.count() == 3;
        long count = hasCount ? call.nonNegativeArg(2) : 1;
        ListValue list = Lists.write(call, call.arg(1));
        if (list == null && hasCount) {
            call.reply().nilArray();
        } else if (list == null) {
            call.reply().nil();
        } else if (hasCount) {
            takeMany(call, call.arg(1), list, end, Math.min(count, list.size()));
        } else {
            takeOne(call, call.arg(1), list, end);
        }
    }

    private static void blockingPop(Call call, End end) {
        int timeoutIndex = call.count() - 1;
        long timeoutMs = call.timeoutInSeconds(timeoutIndex);
        for (int i = 1; i < timeoutIndex; i++) {
            ListValue list = Lists.write(call, call.arg(i));
            if (list != null) {
                call.reply().array(2);
                call.reply().bulk(call.arg(i));
                takeOne(call, call.arg(i), list, end);
                call.effect(end == End.LEFT ? "LPOP" : "RPOP").add(call.arg(i)).log();
                return;
            }
        }
        waitForList(call, 1, timeoutIndex, timeoutMs);
    }

    private static void lmpop(Call call) {
        if (!takeFromFirst(call, MultiPop.parse(call, 1))) {
            call.reply().nilArray();
        }
    }

    private static void blmpop(Call call) {
        MultiPop pop = MultiPop.parse(call, 2);
        long timeoutMs = call.timeoutInSeconds(1);
        if (!takeFromFirst(call, pop)) {
            waitForList(call, pop.fromIndex(), pop.toIndex(), timeoutMs);
        }
    }

    private static boolean takeFromFirst(Call call, MultiPop pop) {
        for (int i = pop.fromIndex(); i < pop.toIndex(); i++) {
            ListValue list = Lists.write(call, call.arg(i));
            if (list != null) {
                long count = Math.min(pop.count(), list.size());
                call.reply().array(2);
                call.reply().bulk(call.arg(i));
                takeMany(call, call.arg(i), list, pop.end(), count);
                call.effect(pop.end() == End.LEFT ? "LPOP" : "RPOP")
                        .add(call.arg(i))
                        .add(count)
                        .log();
                return true;
            }
        }
        return false;
    }

    private static void waitForList(Call call, int fromIndex, int toIndex, long timeoutMs) {
        if (call.mayBlock()) {
            Lists.block(call, fromIndex, toIndex, timeoutMs);
        } else {
            call.reply().nilArray();
        }
    }

    private static void takeOne(Call call, Slice key, ListValue list, End end) {
        call.reply().bulk(list.peek(end));
        list.drop(end, 1);
        Lists.removed(call, key, list, 1, Lists.pop(end));
    }

    private static void takeMany(Call call, Slice key, ListValue list, End end, long count) {
        boolean left = end == End.LEFT;
        Lists.replyElements(call, list, left ? 0 : list.size() - 1, count, left ? End.RIGHT : End.LEFT);
        if (count > 0) {
            list.drop(end, count);
            Lists.removed(call, key, list, count, Lists.pop(end));
        }
    }
}
