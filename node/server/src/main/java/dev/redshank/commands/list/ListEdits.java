package dev.redshank.commands.list;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;

/** Adding, replacing and removing a list's elements. */
final class ListEdits {
    private ListEdits() {}

    static void register(CommandGroup group) {
        for (End end : End.values()) {
            String side = end == End.LEFT ? "head" : "tail";
            group.add(Lists.push(end), -3, call -> push(call, end, true))
                    .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                    .key(1, KeyUse.INSERT)
                    .doc("1.0.0", "Adds elements at the " + side + " of a list.", "key element ...");
            group.add(Lists.push(end) + "x", -3, call -> push(call, end, false))
                    .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                    .key(1, KeyUse.INSERT)
                    .doc("2.2.0", "Adds elements at the " + side + " of a list that exists.", "key element ...");
        }
        group.add("linsert", 5, ListEdits::linsert)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.INSERT)
                .doc("2.2.0", "Adds an element next to another.", "key (BEFORE|AFTER) pivot element");
        group.add("lset", 4, ListEdits::lset)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.UPDATE)
                .doc("1.0.0", "Replaces the element at an index.", "key index:int element");
        group.add("lrem", 4, ListEdits::lrem)
                .flags(Flag.WRITE)
                .key(1, KeyUse.REMOVE)
                .doc("1.0.0", "Removes the elements that equal a given one.", "key count:int element");
        group.add("ltrim", 4, ListEdits::ltrim)
                .flags(Flag.WRITE)
                .key(1, KeyUse.REMOVE)
                .doc("1.0.0", "Keeps only a range of a list.", "key start:int stop:int");
    }

    private static void push(Call call, End end, boolean creates) {
        Slice key = call.arg(1);
        ListValue list = Lists.write(call, key);
        if (list == null) {
            if (!creates) {
                call.reply().integer(0);
                return;
            }
            list = ListValue.create(call.db(), key);
        }
        for (int i = 2; i < call.count(); i++) {
            list.push(end, call.arg(i));
        }
        call.reply().integer(list.size());
        call.keyspace().countChanges(call.count() - 3L);
        call.db().changed(key, EventClass.LIST, Lists.push(end));
    }

    private static void linsert(Call call) {
        boolean after = call.is(2, "after");
        if (!after && !call.is(2, "before")) {
            throw ErrorReply.syntax();
        }
        ListValue list = Lists.write(call, call.arg(1));
        if (list == null) {
            call.reply().integer(0);
            return;
        }
        long pivot = list.indexOf(call.arg(3));
        if (pivot < 0) {
            call.reply().integer(-1);
            return;
        }
        list.insert(after ? pivot + 1 : pivot, call.arg(4));
        call.reply().integer(list.size());
        call.db().changed(call.arg(1), EventClass.LIST, "linsert");
    }

    private static void lset(Call call) {
        ListValue list = Lists.write(call, call.arg(1));
        if (list == null) {
            throw ErrorReply.noSuchKey();
        }
        long index = call.longArg(2);
        if (index < -list.size() || index >= list.size()) {
            throw ErrorReply.err("index out of range");
        }
        list.set(Math.floorMod(index, list.size()), call.arg(3));
        call.reply().ok();
        call.db().changed(call.arg(1), EventClass.LIST, "lset");
    }

    private static void lrem(Call call) {
        long count = call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        ListValue list = Lists.write(call, call.arg(1));
        long removed = list == null
                ? 0
                : list.remove(
                        call.arg(3), count < 0 ? End.RIGHT : End.LEFT, count == 0 ? Long.MAX_VALUE : Math.abs(count));
        call.reply().integer(removed);
        if (list != null && removed > 0) {
            Lists.removed(call, call.arg(1), list, removed, "lrem");
        }
    }

    private static void ltrim(Call call) {
        long start = call.longArg(2);
        long stop = call.longArg(3);
        ListValue list = Lists.write(call, call.arg(1));
        if (list != null) {
            long size = list.size();
            Lists.Range kept = Lists.Range.of(start, stop, size);
            list.drop(End.LEFT, kept.first());
            list.drop(End.RIGHT, size - kept.first() - kept.count());
            Lists.removed(call, call.arg(1), list, size - kept.count(), "ltrim");
        }
        call.reply().ok();
    }
}
