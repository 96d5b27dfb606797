package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.KeyWait;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Value;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.ReadProgress;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamType;
import dev.redshank.type.stream.StreamValue;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** One XREAD or XREADGROUP: it checks every stream, answers from those that have something, or else waits. */
final class StreamRead {
    private static final String STREAMS = "STREAMS key ... id ...";

    private final Call call;
    private final boolean grouped;
    private final ReadOptions options;
    /** For each stream, the id after which to read. In a group, the greatest id stands for what is new to the group. */
    private final List<StreamId> positions = new ArrayList<>();

    /** In how long the next pending entry can be claimed. */
    private long nextClaimMs = Long.MAX_VALUE;

    private long claimed;

    private StreamRead(Call call, boolean grouped) {
        this.call = call;
        this.grouped = grouped;
        this.options = new ReadOptions(call, grouped);
    }

    static void register(CommandGroup group) {
        withKeys(group.add("xread", -4, call -> new StreamRead(call, false).run()), 1)
                .flags(Flag.READONLY, Flag.BLOCKING)
                .doc(
                        "5.0.0",
                        "Reads the entries after an id from several streams, or waits for some.",
                        "[COUNT count:int] [BLOCK milliseconds:int] " + STREAMS);
        withKeys(group.add("xreadgroup", -7, call -> new StreamRead(call, true).run()), 4)
                .flags(Flag.WRITE, Flag.BLOCKING)
                .doc(
                        "5.0.0",
                        "Delivers new or pending entries to a group's consumer, or waits for some.",
                        "GROUP group consumer [COUNT count:int] [BLOCK milliseconds:int] [CLAIM min-idle-time:int] [NOACK] "
                                + STREAMS);
    }

    private static Command withKeys(Command command, int searchFrom) {
        return command.keys(new KeySpec(
                        KeyUse.READ, new KeySpec.AfterKeyword("STREAMS", searchFrom), new KeySpec.Range(-1, 1, 2)))
                .findKeysWith((request, keys) -> ReadOptions.collectKeys(request, keys, KeyUse.READ));
    }

    private void run() {
        for (int i = 0; i < options.streams; i++) {
            long scope = call.keyspace().openScope();
            positions.add(position(i));
            call.keyspace().closeScope(scope);
        }
        ReplyWriter reply = call.reply();
        int mark = reply.mark();
        int answered = 0;
        for (int i = 0; i < options.streams; i++) {
            long scope = call.keyspace().openScope();
            answered += answer(key(i), positions.get(i)) ? 1 : 0;
            call.keyspace().closeScope(scope);
        }
        if (answered > 0 && reply.isResp3()) {
            reply.mapAt(mark, answered);
        } else if (answered > 0) {
            reply.arrayAt(mark, answered);
        } else if (options.timeoutMs != ReadOptions.NO_WAIT && call.mayBlock()) {
            block();
        } else {
            reply.nilArray();
        }
    }

    private StreamId position(int index) {
        StreamValue stream = Streams.read(call, key(index));
        if (grouped) {
            GroupWriter.find(stream, key(index), call.arg(options.groupIndex), " in XREADGROUP with GROUP option");
        }
        Slice id = call.arg(options.idIndex(index));
        if ((id.is("$") || id.is("+")) && grouped) {
            throw ErrorReply.err(
                    "The " + id + " ID is meaningless in the context of XREADGROUP: you want to read the history of"
                            + " this consumer by specifying a proper ID, or use the > ID to get new messages. The " + id
                            + " ID would"
                            + " just return an empty result set.");
        }
        if (id.is(">") && !grouped) {
            throw ErrorReply.err(
                    "The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.");
        }
        if (id.is("+") && stream != null && stream.length() > 0) {
            return stream.lastLiveId().previous();
        }
        if (id.is("$") || id.is("+")) {
            return stream == null ? StreamId.MIN : stream.lastId();
        }
        return id.is(">") ? StreamId.MAX : Ids.exact(id);
    }

    private boolean answer(Slice key, StreamId position) {
        Value value = call.db().lookupNoTouchNoStats(key);
        if (value == null) {
            return false;
        }
        if (grouped) {
            return answerGroup(key, new StreamValue(value.beforeWrite()), position);
        }
        StreamValue stream = new StreamValue(value);
        if (!hasEntriesAfter(stream, position)) {
            return false;
        }
        replyKey(key);
        Streams.replyEntries(call.reply(), stream.range(position.next(), StreamId.MAX, false), options.count);
        return true;
    }

    private boolean answerGroup(Slice key, StreamValue stream, StreamId position) {
        GroupWriter writer = new GroupWriter(call, key, stream, call.arg(options.groupIndex));
        GroupConsumer consumer = writer.visit(call.arg(options.groupIndex + 1));
        boolean history = !position.equals(StreamId.MAX);
        ReplyWriter reply = call.reply();
        int start = reply.mark();
        replyKey(key);
        int mark = reply.mark();
        long count = history
                ? deliverAgain(writer, consumer, position)
                : deliverNew(writer, consumer, claim(writer, consumer));
        if (count == 0 && !history) {
            reply.rollBackTo(start);
            return false;
        }
        reply.arrayAt(mark, count);
        return true;
    }

    private long claim(GroupWriter writer, GroupConsumer consumer) {
        claimed = 0;
        if (options.claims()) {
            writer.group().forEachByIdleTime(pending -> claimIfIdle(writer, consumer, pending));
        }
        return claimed;
    }

    /** Returns whether to go on to the next entry. */
    private boolean claimIfIdle(GroupWriter writer, GroupConsumer consumer, PendingEntry pending) {
        long idleMs = pending.idleMs(call.nowMs());
        if (idleMs < options.minIdleMs) {
            nextClaimMs = Math.min(nextClaimMs, options.minIdleMs - idleMs);
            return false;
        }
        StreamCursor entry = writer.stream().find(pending.id());
        if (entry != null) {
            Streams.replyEntry(call.reply(), entry, idleMs, pending.deliveries());
            writer.put(new PendingEntry(pending.id(), consumer, call.nowMs(), Streams.oneMore(pending.deliveries())));
            consumer.setActiveAt(call.nowMs());
            claimed++;
        }
        return claimed < options.count;
    }

    /** Returns how many entries the reply has, with those that were in it already. */
    private long deliverNew(GroupWriter writer, GroupConsumer consumer, long delivered) {
        if (delivered == options.count
                || !hasEntriesAfter(writer.stream(), writer.group().lastId())) {
            return delivered;
        }
        StreamCursor cursor = writer.stream().range(writer.group().lastId().next(), StreamId.MAX, false);
        long count = delivered;
        for (; count < options.count && cursor.next(); count++) {
            if (options.claims()) {
                Streams.replyEntry(call.reply(), cursor, 0, 0);
            } else {
                Streams.replyEntry(call.reply(), cursor);
            }
            ReadProgress.advance(writer.stream(), writer.group(), cursor.id());
            if (options.tracksPending) {
                writer.put(new PendingEntry(cursor.id(), consumer, call.nowMs(), 1));
                consumer.setActiveAt(call.nowMs());
            }
        }
        writer.logPosition();
        return count;
    }

    private long deliverAgain(GroupWriter writer, GroupConsumer consumer, StreamId after) {
        long count = 0;
        for (PendingEntry pending : writer.group().pendingFrom(after.next(), consumer)) {
            StreamCursor entry = writer.stream().find(pending.id());
            if (entry == null) {
                call.reply().array(2);
                call.reply().bulk(pending.id().toString());
                call.reply().nilArray();
            } else {
                Streams.replyEntry(call.reply(), entry);
                writer.put(
                        new PendingEntry(pending.id(), consumer, call.nowMs(), Streams.oneMore(pending.deliveries())));
            }
            if (++count == options.count) {
                break;
            }
        }
        return count;
    }

    /**
     * Blocks the client. Each $ or + is replaced by the id that it means now, so that it means the same when the command
     * runs again.
     */
    private void block() {
        KeyWait plain =
                KeyWait.of(call, options.firstKeyIndex, options.idIndex(0), StreamType.DEFINITION, options.timeoutMs);
        List<byte[]> arguments = new ArrayList<>(plain.arguments());
        for (int i = 0; !grouped && i < options.streams; i++) {
            arguments.set(options.idIndex(i), positions.get(i).toString().getBytes(StandardCharsets.ISO_8859_1));
        }
        call.block(new KeyWait(plain.keys(), plain.type(), plain.timeoutMs(), grouped, arguments));
        if (nextClaimMs != Long.MAX_VALUE) {
            call.retryBlockedAfter(nextClaimMs);
        }
    }

    private void replyKey(Slice key) {
        if (!call.reply().isResp3()) {
            call.reply().array(2);
        }
        call.reply().bulk(key);
    }

    private Slice key(int index) {
        return call.arg(options.firstKeyIndex + index);
    }

    private static boolean hasEntriesAfter(StreamValue stream, StreamId id) {
        return stream.lastId().isAfter(id) && stream.lastLiveId().isAfter(id);
    }
}
