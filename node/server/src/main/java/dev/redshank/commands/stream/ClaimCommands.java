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
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** One XCLAIM or XAUTOCLAIM, which gives pending entries to another consumer. */
final class ClaimCommands {
    private static final int ATTEMPTS_PER_CLAIM = 10;
    private static final long MAX_COUNT = Long.MAX_VALUE / 16;
    /**
     * The most entries that one call claims, because they are listed on the heap. A larger COUNT gets a cursor to go on
     * with.
     */
    private static final long MAX_CLAIMS_PER_CALL = 100_000;

    private final Call call;
    private long minIdleMs;
    private long deliveredAt;
    /** The count of deliveries to set. If it is negative, each entry's count goes on from what it was. */
    private long deliveries = -1;

    private boolean force;
    private boolean justId;
    private StreamId lastId = StreamId.MIN;
    private long claimed;

    private ClaimCommands(Call call) {
        this.call = call;
        this.deliveredAt = call.nowMs();
    }

    static void register(CommandGroup group) {
        group.add("xclaim", -6, call -> new ClaimCommands(call).xclaim())
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .tips("nondeterministic_output")
                .doc(
                        "5.0.0",
                        "Gives the named pending entries to a consumer.",
                        "key group consumer min-idle-time id ... [IDLE ms:int] [TIME unix-time-milliseconds:time]"
                                + " [RETRYCOUNT count:int] [FORCE] [JUSTID] [LASTID lastid]");
        group.add("xautoclaim", -6, call -> new ClaimCommands(call).xautoclaim())
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .tips("nondeterministic_output")
                .doc(
                        "6.2.0",
                        "Finds pending entries that have been idle and gives them to a consumer.",
                        "key group consumer min-idle-time start [COUNT count:int] [JUSTID]");
    }

    private void xclaim() {
        GroupWriter writer = writer();
        minIdleMs = call.longArg(4, "Invalid min-idle-time argument for XCLAIM");
        List<StreamId> ids = IntStream.range(5, call.count())
                .mapToObj(i -> Ids.exactOrNull(call.arg(i)))
                .takeWhile(Objects::nonNull)
                .toList();
        readClaimOptions(5 + ids.size());
        ConsumerGroup group = writer.group();
        if (lastId.isAfter(group.lastId())) {
            group.setPosition(lastId, group.entriesRead());
            writer.logPosition();
        }
        GroupConsumer consumer = writer.visit(call.arg(3));
        int mark = call.reply().mark();
        for (StreamId id : ids) {
            StreamCursor entry = writer.stream().find(id);
            PendingEntry pending = group.findPending(id);
            if (entry == null) {
                writer.forget(id);
            } else if (pending == null ? force : isIdle(pending)) {
                claim(writer, consumer, entry, pending == null ? 1 : pending.deliveries());
            }
        }
        call.reply().arrayAt(mark, claimed);
        // An entry may now be idle for longer, which a client that waits with CLAIM must hear.
        if (group.keepsOrder()) {
            call.signalKeyAsReady(call.arg(1));
        }
    }

    private void readClaimOptions(int from) {
        for (int i = from; i < call.count(); i++) {
            boolean hasValue = i + 1 < call.count();
            if (call.is(i, "force")) {
                force = true;
            } else if (call.is(i, "justid")) {
                justId = true;
            } else if (hasValue && call.is(i, "idle")) {
                deliveredAt = call.nowMs() - call.longArg(++i, "Invalid IDLE option argument for XCLAIM");
            } else if (hasValue && call.is(i, "time")) {
                deliveredAt = call.longArg(++i, "Invalid TIME option argument for XCLAIM");
            } else if (hasValue && call.is(i, "retrycount")) {
                deliveries = call.longArg(++i, "Invalid RETRYCOUNT option argument for XCLAIM");
            } else if (hasValue && call.is(i, "lastid")) {
                lastId = Ids.exact(call.arg(++i));
            } else {
                throw ErrorReply.err("Unrecognized XCLAIM option '" + Streams.shown(call.arg(i)) + "'");
            }
        }
        // A negative or future time becomes the present and is no error, because the client's clock may differ from
        // ours.
        if (deliveredAt < 0 || deliveredAt > call.nowMs()) {
            deliveredAt = call.nowMs();
        }
    }

    private void xautoclaim() {
        minIdleMs = call.longArg(4, "Invalid min-idle-time argument for XAUTOCLAIM");
        StreamId start = Ids.start(call.arg(5));
        long most = readAutoclaimOptions();
        GroupWriter writer = writer();
        GroupConsumer consumer = writer.visit(call.arg(3));
        List<PendingEntry> idle = new ArrayList<>();
        List<String> deleted = new ArrayList<>();
        Iterator<PendingEntry> candidates =
                writer.group().pendingFrom(start, null).iterator();
        for (long attempts = most * ATTEMPTS_PER_CLAIM;
                attempts > 0 && idle.size() + deleted.size() < most && candidates.hasNext();
                attempts--) {
            PendingEntry pending = candidates.next();
            if (writer.stream().find(pending.id()) == null) {
                writer.forget(pending.id());
                deleted.add(pending.id().toString());
            } else if (isIdle(pending)) {
                idle.add(pending);
            }
        }
        ReplyWriter reply = call.reply();
        reply.array(3);
        reply.bulk((candidates.hasNext() ? candidates.next().id() : StreamId.MIN).toString());
        reply.array(idle.size());
        for (PendingEntry pending : idle) {
            claim(writer, consumer, Objects.requireNonNull(writer.stream().find(pending.id())), pending.deliveries());
        }
        reply.bulks(deleted);
    }

    private long readAutoclaimOptions() {
        long most = 100;
        for (int i = 6; i < call.count(); i++) {
            if (call.is(i, "count")) {
                most = call.longArg(call.valueAt(++i), 1, MAX_COUNT, "COUNT must be > 0");
            } else if (call.is(i, "justid")) {
                justId = true;
            } else {
                throw ErrorReply.syntax();
            }
        }
        return Math.min(most, MAX_CLAIMS_PER_CALL);
    }

    private void claim(GroupWriter writer, GroupConsumer consumer, StreamCursor entry, long deliveriesSoFar) {
        long count = deliveries >= 0 ? deliveries : justId ? deliveriesSoFar : Streams.oneMore(deliveriesSoFar);
        writer.put(new PendingEntry(entry.id(), consumer, deliveredAt, count));
        consumer.setActiveAt(call.nowMs());
        claimed++;
        if (justId) {
            call.reply().bulk(entry.id().toString());
        } else {
            Streams.replyEntry(call.reply(), entry);
        }
    }

    private boolean isIdle(PendingEntry pending) {
        return pending.idleMs(call.nowMs()) >= minIdleMs;
    }

    private GroupWriter writer() {
        return new GroupWriter(call, call.arg(1), Streams.write(call, call.arg(1)), call.arg(2));
    }
}
