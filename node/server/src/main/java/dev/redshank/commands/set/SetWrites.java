package dev.redshank.commands.set;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.store.pack.ListpackFormat;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import org.jspecify.annotations.Nullable;

/** Adding and removing members. */
final class SetWrites {
    private static final int MEMBERS_PER_LOGGED_SREM = 1024;

    private SetWrites() {}

    static void register(CommandGroup group) {
        group.add("sadd", -3, SetWrites::sadd)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.INSERT)
                .doc("1.0.0", "Adds members to a set.", "key member ...");
        group.add("srem", -3, SetWrites::srem)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .doc("1.0.0", "Removes members from a set.", "key member ...");
        group.add("smove", 4, call -> call.reply().oneOrZero(move(call)))
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .key(2, KeyUse.INSERT)
                .doc("1.0.0", "Moves a member from one set to another.", "source:key destination:key member");
        group.add("spop", -2, SetWrites::spop)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .tips("nondeterministic_output")
                .doc("1.0.0", "Removes members at random and gives them.", "key [count:int]");
    }

    private static @Nullable SetValue write(Call call, int keyIndex) {
        Value value = call.db().lookupForWrite(call.arg(keyIndex), SetType.DEFINITION);
        return value == null ? null : new SetValue(value);
    }

    /** Creates an empty set in the encoding that suits the members that follow the key. */
    private static SetValue create(Call call, int keyIndex) {
        Value value = call.db().create(call.arg(keyIndex), SetType.DEFINITION, ListpackFormat.EMPTY_BYTES);
        return SetValue.create(value, call.arg(keyIndex + 1), call.count() - keyIndex - 1L);
    }

    private static void changed(Call call, @Nullable SetValue set, String event, int members) {
        if (set != null && members > 0) {
            ElementCommands.changed(call, set.value(), set.size() == 0, EventClass.SET, event, members);
        }
    }

    private static void sadd(Call call) {
        SetValue found = write(call, 1);
        SetValue set = found == null ? create(call, 1) : found;
        set.expect(call.count() - 2L);
        int added = 0;
        for (int i = 2; i < call.count(); i++) {
            added += set.add(call.arg(i)) ? 1 : 0;
        }
        changed(call, set, "sadd", added);
        call.reply().integer(added);
    }

    private static void srem(Call call) {
        SetValue set = write(call, 1);
        int removed = 0;
        for (int i = 2; set != null && i < call.count(); i++) {
            removed += set.remove(call.arg(i)) ? 1 : 0;
        }
        changed(call, set, "srem", removed);
        call.reply().integer(removed);
    }

    private static boolean move(Call call) {
        Slice member = call.arg(3);
        SetValue source = write(call, 1);
        if (source == null) {
            return false;
        }
        if (call.arg(1).sameBytes(call.arg(2))) {
            return source.contains(member);
        }
        SetValue destination = write(call, 2);
        if (!source.remove(member)) {
            return false;
        }
        changed(call, source, "srem", 1);
        if ((destination == null ? create(call, 2) : destination).add(member)) {
            call.db().changed(call.arg(2), EventClass.SET, "sadd");
        }
        return true;
    }

    private static void spop(Call call) {
        if (call.count() > 3) {
            throw ErrorReply.syntax();
        }
        boolean counted = call.count() == 3;
        long wanted = counted ? call.nonNegativeArg(2) : 1;
        SetValue set = write(call, 1);
        if (set == null && !counted) {
            call.reply().nil();
        } else if (set == null || (counted && wanted >= set.size())) {
            popAll(call, set);
        } else {
            if (counted) {
                call.reply().set(wanted);
            }
            pop(call, set, (int) wanted);
        }
    }

    private static void popAll(Call call, @Nullable SetValue set) {
        SetReads.replyMembers(call, set);
        if (set != null) {
            ElementCommands.changed(call, set.value(), true, EventClass.SET, "spop", set.size());
            call.effect(call.storeSettings().lazyServerDelete.get() ? "UNLINK" : "DEL")
                    .add(call.arg(1))
                    .log();
        }
    }

    private static void pop(Call call, SetValue set, int count) {
        for (int left = count; left > 0; left -= MEMBERS_PER_LOGGED_SREM) {
            Effect effect = call.effect("SREM").add(call.arg(1));
            for (int i = Math.min(left, MEMBERS_PER_LOGGED_SREM); i > 0; i--) {
                set.pop(member -> {
                    call.reply().bulk(member);
                    effect.add(member);
                });
            }
            effect.log();
        }
        changed(call, set, "spop", count);
    }
}
