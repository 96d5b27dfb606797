package dev.redshank.commands.list;

import dev.redshank.engine.Call;
import dev.redshank.engine.KeyWait;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListType;
import dev.redshank.type.list.ListValue;
import org.jspecify.annotations.Nullable;

/** What the list commands share. */
final class Lists {
    /** The elements that two indexes name, of which a negative one counts from the right. */
    record Range(long first, long count) {
        static Range of(long start, long stop, long size) {
            long first = start < 0 ? Math.max(0, size + start) : start;
            long last = stop < 0 ? size + stop : Math.min(stop, size - 1);
            return first > last ? new Range(0, 0) : new Range(first, last - first + 1);
        }
    }

    private Lists() {}

    static @Nullable ListValue read(Call call, Slice key) {
        return view(call.db().lookupForRead(key, ListType.DEFINITION));
    }

    static @Nullable ListValue write(Call call, Slice key) {
        return view(call.db().lookupForWrite(key, ListType.DEFINITION));
    }

    static End end(Call call, int index) {
        if (call.is(index, "left")) {
            return End.LEFT;
        }
        if (call.is(index, "right")) {
            return End.RIGHT;
        }
        throw ErrorReply.syntax();
    }

    /** The name of the command that pops at this end, which is also the name of its event. */
    static String pop(End end) {
        return end == End.LEFT ? "lpop" : "rpop";
    }

    static String push(End end) {
        return end == End.LEFT ? "lpush" : "rpush";
    }

    static void replyElements(Call call, ListValue list, long from, long count, End towards) {
        ReplyWriter reply = call.reply();
        reply.array(count);
        list.scan(from, count, towards, (_, element) -> {
            reply.bulk(element);
            return true;
        });
    }

    /** Reports that elements were removed, and deletes the key if none is left. */
    static void removed(Call call, Slice key, ListValue list, long count, String event) {
        boolean empty = list.size() == 0;
        if (empty) {
            call.db().delete(list.value());
        }
        call.keyspace().countChanges(Math.max(0, count - 1));
        call.db().changed(key, EventClass.LIST, event);
        if (empty) {
            call.db().notifyKeyspaceEvent(key, EventClass.GENERIC, "del");
        }
    }

    /** Waits for a list under one of the keys at these indexes, the last one excluded. */
    static void block(Call call, int fromIndex, int toIndex, long timeoutMs) {
        call.block(KeyWait.of(call, fromIndex, toIndex, ListType.DEFINITION, timeoutMs));
    }

    private static @Nullable ListValue view(@Nullable Value value) {
        return value == null ? null : new ListValue(value);
    }
}
