package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Value;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamType;
import dev.redshank.type.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** What the stream commands share. */
final class Streams {
    private Streams() {}

    static @Nullable StreamValue read(Call call, Slice key) {
        return view(call.db().lookupForRead(key, StreamType.DEFINITION));
    }

    static @Nullable StreamValue write(Call call, Slice key) {
        return view(call.db().lookupForWrite(key, StreamType.DEFINITION));
    }

    static StreamValue create(Call call, Slice key) {
        return StreamValue.create(call.db().create(key, StreamType.DEFINITION, StreamValue.ROOT_BYTES));
    }

    static StreamValue existing(@Nullable StreamValue stream) {
        if (stream == null) {
            throw ErrorReply.noSuchKey();
        }
        return stream;
    }

    /** The group that the third argument names in the stream of the second, as in XGROUP and XINFO. */
    static ConsumerGroup subcommandGroup(Call call, StreamValue stream) {
        ConsumerGroup group = stream.groups().find(call.arg(3));
        if (group == null) {
            throw new ErrorReply("NOGROUP No such consumer group '" + shown(call.arg(3)) + "' for key name '"
                    + shown(call.arg(2)) + "'");
        }
        return group;
    }

    static ErrorReply noKeyOrGroup(Slice key, Slice group, String suffix) {
        return new ErrorReply(
                "NOGROUP No such key '" + shown(key) + "' or consumer group '" + shown(group) + "'" + suffix);
    }

    /** The part of an argument that an error message repeats. */
    static String shown(Slice argument) {
        return argument.part(0, Math.min(argument.length(), 1024)).toString();
    }

    /** Counts a delivery. The count that XNACK FATAL sets stays as it is. */
    static long oneMore(long deliveries) {
        return deliveries == Long.MAX_VALUE ? deliveries : deliveries + 1;
    }

    static void replyEntry(ReplyWriter reply, StreamCursor entry) {
        reply.array(2);
        replyIdAndFields(reply, entry);
    }

    /** The form of XREADGROUP with CLAIM, which also tells the state of the entry before this delivery. */
    static void replyEntry(ReplyWriter reply, StreamCursor entry, long idleMs, long deliveries) {
        reply.array(4);
        replyIdAndFields(reply, entry);
        reply.integer(idleMs);
        reply.integer(deliveries);
    }

    private static void replyIdAndFields(ReplyWriter reply, StreamCursor entry) {
        reply.bulk(entry.id().toString());
        reply.array(2L * entry.fieldCount());
        entry.forEachFieldAndValue(reply::bulk);
    }

    static void replyEntries(ReplyWriter reply, StreamCursor cursor, long most) {
        int mark = reply.mark();
        long count = 0;
        for (; count < most && cursor.next(); count++) {
            replyEntry(reply, cursor);
        }
        reply.arrayAt(mark, count);
    }

    /** Reads a COUNT option in which 0 means no limit. */
    static long allIfZero(long count) {
        return count == 0 ? Long.MAX_VALUE : count;
    }

    private static @Nullable StreamValue view(@Nullable Value value) {
        return value == null ? null : new StreamValue(value);
    }
}
