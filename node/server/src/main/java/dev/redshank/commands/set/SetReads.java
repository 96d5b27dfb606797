package dev.redshank.commands.set;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.commands.key.ScanOptions;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Sampling;
import dev.redshank.store.Value;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import org.jspecify.annotations.Nullable;

/** Reading one set. */
final class SetReads {
    private SetReads() {}

    static void register(CommandGroup group) {
        group.add("scard", 2, call -> call.reply().integer(size(read(call, 1))))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("1.0.0", "Counts a set's members.", "key");
        group.add("sismember", 3, call -> replyContains(call, read(call, 1), 2))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("1.0.0", "Tells whether a set has a member.", "key member");
        group.add("smismember", -3, SetReads::smismember)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("6.2.0", "Tells for several members whether a set has them.", "key member ...");
        group.add("smembers", 2, call -> replyMembers(call, read(call, 1)))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output_order")
                .doc("1.0.0", "Lists a set's members.", "key");
        varying(group.add("srandmember", -2, SetReads::srandmember))
                .doc("1.0.0", "Gives members at random.", "key [count:int]");
        varying(group.add("sscan", -3, SetReads::sscan))
                .doc(
                        "2.8.0",
                        "Lists a set's members a page at a time.",
                        "key cursor:int [MATCH pattern] [COUNT count:int]");
    }

    static @Nullable SetValue read(Call call, int keyIndex) {
        Value value = call.db().lookupForRead(call.arg(keyIndex), SetType.DEFINITION);
        return value == null ? null : new SetValue(value);
    }

    static void replyMembers(Call call, @Nullable SetValue set) {
        call.reply().set(size(set));
        if (set != null) {
            set.forEach(call.reply()::bulk);
        }
    }

    private static Command varying(Command command) {
        return command.flags(Flag.READONLY).key(1, KeyUse.READ).tips("nondeterministic_output");
    }

    private static int size(@Nullable SetValue set) {
        return set == null ? 0 : set.size();
    }

    private static void replyContains(Call call, @Nullable SetValue set, int memberIndex) {
        call.reply().oneOrZero(set != null && set.contains(call.arg(memberIndex)));
    }

    private static void smismember(Call call) {
        SetValue set = read(call, 1);
        call.reply().array(call.count() - 2L);
        for (int i = 2; i < call.count(); i++) {
            replyContains(call, set, i);
        }
    }

    private static void srandmember(Call call) {
        if (call.count() > 3) {
            throw ErrorReply.syntax();
        }
        long count = call.count() == 3 ? call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE) : 1;
        SetValue set = read(call, 1);
        if (call.count() == 2) {
            call.reply().bulkOrNil(set == null ? null : set.random());
        } else if (set == null) {
            call.reply().array(0);
        } else {
            call.reply().array(Sampling.picks(set.size(), count));
            set.sample(count, call.reply()::bulk);
        }
    }

    private static void sscan(Call call) {
        long cursor = ScanOptions.cursor(call, 2);
        SetValue set = read(call, 1);
        ElementCommands.scan(call, cursor, "", set == null ? null : page -> scan(set, page));
    }

    private static long scan(SetValue set, ElementCommands.Page page) {
        return set.scan(page.cursor(), page.options().count(), member -> {
            if (page.options().matches(member)) {
                page.reply(member);
            }
        });
    }
}
