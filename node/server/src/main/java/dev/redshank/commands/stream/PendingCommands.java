package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.List;

/** Listing and acknowledging the entries that a group has delivered. */
final class PendingCommands {
    private PendingCommands() {}

    static void register(CommandGroup group) {
        group.add("xack", -4, PendingCommands::xack)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc("5.0.0", "Marks delivered entries as done.", "key group id ...");
        group.add("xpending", -3, PendingCommands::xpending)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc(
                        "5.0.0",
                        "Lists the entries that were delivered and not acknowledged.",
                        "key group [[IDLE min-idle-time:int] start end count:int [consumer]]");
    }

    private static void xack(Call call) {
        StreamValue stream = Streams.write(call, call.arg(1));
        ConsumerGroup group = stream == null ? null : stream.groups().find(call.arg(2));
        long acknowledged = 0;
        if (group != null) {
            for (StreamId id : Ids.allFrom(call, 3)) {
                acknowledged += group.acknowledge(id) ? 1 : 0;
            }
        }
        call.keyspace().countChanges(acknowledged);
        call.reply().integer(acknowledged);
    }

    private static void xpending(Call call) {
        if (call.count() == 3) {
            summarise(call.reply(), group(call));
        } else if (call.count() >= 6 && call.count() <= 9) {
            list(call);
        } else {
            throw ErrorReply.syntax();
        }
    }

    private static void summarise(ReplyWriter reply, ConsumerGroup group) {
        reply.array(4);
        reply.integer(group.pendingCount());
        if (group.pendingCount() == 0) {
            reply.nil();
            reply.nil();
            reply.nilArray();
            return;
        }
        reply.bulk(group.firstPendingId().toString());
        reply.bulk(group.lastPendingId().toString());
        int mark = reply.mark();
        int owners = 0;
        for (int i = 0; i < group.consumerCount(); i++) {
            GroupConsumer consumer = group.consumer(i);
            if (consumer.pendingCount() > 0) {
                reply.array(2);
                reply.bulk(consumer.name());
                reply.bulk(consumer.pendingCount());
                owners++;
            }
        }
        reply.arrayAt(mark, owners);
    }

    private static void list(Call call) {
        boolean filtered = call.is(3, "idle");
        long minIdleMs = filtered ? call.longArg(4) : 0;
        int rangeIndex = filtered ? 5 : 3;
        long most = call.longArg(call.valueAt(rangeIndex + 2));
        StreamId first = Ids.start(call.arg(rangeIndex));
        StreamId last = Ids.end(call.arg(rangeIndex + 1));
        ConsumerGroup group = group(call);
        boolean named = rangeIndex + 3 < call.count();
        GroupConsumer owner = named ? group.findConsumer(call.arg(rangeIndex + 3)) : null;
        int mark = call.reply().mark();
        long count = 0;
        for (PendingEntry entry : named && owner == null ? List.<PendingEntry>of() : group.pendingFrom(first, owner)) {
            if (count >= most || entry.id().isAfter(last)) {
                break;
            }
            if (entry.idleMs(call.nowMs()) >= minIdleMs) {
                replyPending(call, entry);
                count++;
            }
        }
        call.reply().arrayAt(mark, count);
    }

    private static void replyPending(Call call, PendingEntry entry) {
        ReplyWriter reply = call.reply();
        reply.array(4);
        reply.bulk(entry.id().toString());
        reply.bulk(entry.ownerName());
        reply.integer(entry.owner() == null ? -1 : entry.idleMs(call.nowMs()));
        reply.integer(entry.deliveries());
    }

    private static ConsumerGroup group(Call call) {
        return GroupWriter.find(Streams.read(call, call.arg(1)), call.arg(1), call.arg(2), "");
    }
}
