package dev.redshank.commands.list;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.store.EventClass;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;

/** Moving an element from an end of one list to an end of another, or of the same. */
final class ListMoves {
    private static final String KEYS = "source:key destination:key";
    private static final String ENDS = KEYS + " (LEFT|RIGHT) (LEFT|RIGHT)";
    private static final String TIMEOUT = " timeout:double";

    private ListMoves() {}

    static void register(CommandGroup group) {
        add(group, "rpoplpush", 3, call -> moveOrNil(call, End.RIGHT, End.LEFT))
                .doc("1.2.0", "Moves a list's tail to another's head.", KEYS);
        add(group, "lmove", 5, call -> moveOrNil(call, Lists.end(call, 3), Lists.end(call, 4)))
                .doc("6.2.0", "Moves an element from one list to another.", ENDS);
        add(group, "brpoplpush", 4, call -> moveOrWait(call, End.RIGHT, End.LEFT, "RPOPLPUSH"))
                .flags(Flag.BLOCKING)
                .doc("2.2.0", "Moves a list's tail to another's head, or waits for one.", KEYS + TIMEOUT);
        add(group, "blmove", 6, call -> moveOrWait(call, Lists.end(call, 3), Lists.end(call, 4), "LMOVE"))
                .flags(Flag.BLOCKING)
                .doc("6.2.0", "Moves an element from one list to another, or waits for one.", ENDS + TIMEOUT);
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add(name, arity, handler)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.TAKE)
                .key(2, KeyUse.INSERT);
    }

    private static void moveOrNil(Call call, End from, End to) {
        if (!move(call, from, to)) {
            call.reply().nil();
        }
    }

    private static void moveOrWait(Call call, End from, End to, String loggedAs) {
        int timeoutIndex = call.count() - 1;
        long timeoutMs = call.timeoutInSeconds(timeoutIndex);
        if (move(call, from, to)) {
            Effect effect = call.effect(loggedAs);
            for (int i = 1; i < timeoutIndex; i++) {
                effect.add(call.arg(i));
            }
            effect.log();
        } else if (call.mayBlock()) {
            Lists.block(call, 1, 2, timeoutMs);
        } else {
            call.reply().nil();
        }
    }

    private static boolean move(Call call, End from, End to) {
        Slice sourceKey = call.arg(1);
        Slice targetKey = call.arg(2);
        ListValue source = Lists.write(call, sourceKey);
        if (source == null) {
            return false;
        }
        ListValue target = targetKey.sameBytes(sourceKey) ? source : Lists.write(call, targetKey);
        if (target == null) {
            target = ListValue.create(call.db(), targetKey);
        }
        Slice element = call.scratch().copy(source.peek(from));
        source.drop(from, 1);
        target.push(to, element);
        call.reply().bulk(element);
        call.db().changed(targetKey, EventClass.LIST, Lists.push(to));
        Lists.removed(call, sourceKey, source, 1, Lists.pop(from));
        return true;
    }
}
