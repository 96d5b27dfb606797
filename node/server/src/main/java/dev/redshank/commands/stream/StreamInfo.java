package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.Producers;
import dev.redshank.type.stream.ReadProgress;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.Iterator;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One XINFO. */
final class StreamInfo {
    private static final long DEFAULT_COUNT = 10;

    private final Call call;
    private final ReplyWriter reply;
    private final StreamValue stream;

    private StreamInfo(Call call) {
        this.call = call;
        this.reply = call.reply();
        this.stream = Streams.existing(Streams.read(call, call.arg(2)));
    }

    static void register(CommandGroup group) {
        group.container("xinfo", "5.0.0", "Describes streams, groups and consumers.");
        add(group, "stream", -3, StreamInfo::stream)
                .doc("5.0.0", "Describes a stream.", "key [FULL [COUNT count:int]]");
        add(group, "groups", 3, StreamInfo::groups).doc("5.0.0", "Lists a stream's groups.", "key");
        add(group, "consumers", 4, StreamInfo::consumers)
                .tips("nondeterministic_output")
                .doc("5.0.0", "Lists a group's consumers.", "key group");
    }

    private static Command add(CommandGroup group, String name, int arity, Consumer<StreamInfo> report) {
        return group.add("xinfo|" + name, arity, call -> report.accept(new StreamInfo(call)))
                .flags(Flag.READONLY)
                .key(2, KeyUse.READ);
    }

    private void stream() {
        if (call.count() == 3) {
            summary();
        } else if (call.is(3, "full") && call.count() == 4) {
            full(DEFAULT_COUNT);
        } else if (call.is(3, "full") && call.is(4, "count") && call.count() == 6) {
            full(call.longArg(5) < 0 ? DEFAULT_COUNT : Streams.allIfZero(call.longArg(5)));
        } else {
            throw call.subcommandSyntax();
        }
    }

    private void summary() {
        counters(3);
        field("groups").integer(stream.groups().size());
        edge("first-entry", false);
        edge("last-entry", true);
    }

    private void full(long most) {
        counters(2);
        Streams.replyEntries(field("entries"), stream.range(StreamId.MIN, StreamId.MAX, false), most);
        field("groups").array(stream.groups().size());
        for (int i = 0; i < stream.groups().size(); i++) {
            fullGroup(stream.groups().get(i), most);
        }
    }

    private void counters(int moreFields) {
        reply.map(7L + moreFields + (stream.isNewer() ? 6 : 0));
        field("length").integer(stream.length());
        field("radix-tree-keys").integer(stream.nodeCount());
        field("radix-tree-nodes").integer(stream.indexPages());
        field("last-generated-id").bulk(stream.lastId().toString());
        field("max-deleted-entry-id").bulk(stream.maxDeletedId().toString());
        field("entries-added").integer(stream.entriesAdded());
        field("recorded-first-entry-id").bulk(stream.firstId().toString());
        // Some clients refuse fields that they do not know, so a stream shows these only once it has had a use for
        // them.
        if (stream.isNewer()) {
            producers(stream.producers());
        }
    }

    private void producers(Producers producers) {
        field("idmp-duration").integer(producers.durationSeconds());
        field("idmp-maxsize").integer(producers.maxIds());
        field("pids-tracked").integer(producers.activeCount());
        field("iids-tracked")
                .integer(IntStream.range(0, producers.size())
                        .mapToLong(producers::idCount)
                        .sum());
        field("iids-added").integer(producers.added());
        field("iids-duplicates").integer(producers.duplicates());
    }

    private void edge(String name, boolean last) {
        StreamCursor cursor = stream.range(StreamId.MIN, StreamId.MAX, last);
        if (cursor.next()) {
            Streams.replyEntry(field(name), cursor);
        } else {
            field(name).nil();
        }
    }

    private void fullGroup(ConsumerGroup group, long most) {
        reply.map(stream.isNewer() ? 8 : 7);
        field("name").bulk(group.name());
        progress(group);
        pending(group, null, most);
        field("consumers").array(group.consumerCount());
        for (int i = 0; i < group.consumerCount(); i++) {
            GroupConsumer consumer = group.consumer(i);
            reply.map(5);
            field("name").bulk(consumer.name());
            field("seen-time").integer(consumer.seenAt());
            field("active-time").integer(consumer.activeAt());
            pending(group, consumer, most);
        }
    }

    private void pending(ConsumerGroup group, @Nullable GroupConsumer owner, long most) {
        long total = owner == null ? group.pendingCount() : owner.pendingCount();
        long shown = Math.min(total, most);
        field("pel-count").integer(total);
        if (owner == null && stream.isNewer()) {
            field("nacked-count").integer(group.releasedCount());
        }
        field("pending").array(shown);
        Iterator<PendingEntry> entries = group.pendingFrom(StreamId.MIN, owner).iterator();
        for (long i = 0; i < shown; i++) {
            PendingEntry entry = entries.next();
            reply.array(owner == null ? 4 : 3);
            reply.bulk(entry.id().toString());
            if (owner == null) {
                reply.bulk(entry.ownerName());
            }
            reply.integer(entry.deliveredAt());
            reply.integer(entry.deliveries());
        }
    }

    private void groups() {
        reply.array(stream.groups().size());
        for (int i = 0; i < stream.groups().size(); i++) {
            ConsumerGroup group = stream.groups().get(i);
            reply.map(6);
            field("name").bulk(group.name());
            field("consumers").integer(group.consumerCount());
            field("pending").integer(group.pendingCount());
            progress(group);
        }
    }

    private void consumers() {
        ConsumerGroup group = Streams.subcommandGroup(call, stream);
        reply.array(group.consumerCount());
        for (int i = 0; i < group.consumerCount(); i++) {
            GroupConsumer consumer = group.consumer(i);
            reply.map(4);
            field("name").bulk(consumer.name());
            field("pending").integer(consumer.pendingCount());
            field("idle").integer(since(consumer.seenAt()));
            field("inactive").integer(consumer.activeAt() == GroupConsumer.NEVER ? -1 : since(consumer.activeAt()));
        }
    }

    private void progress(ConsumerGroup group) {
        field("last-delivered-id").bulk(group.lastId().toString());
        long read = group.entriesRead();
        countOrNil("entries-read", read == ConsumerGroup.UNKNOWN ? OptionalLong.empty() : OptionalLong.of(read));
        countOrNil("lag", ReadProgress.lag(stream, group));
    }

    private void countOrNil(String name, OptionalLong count) {
        count.ifPresentOrElse(field(name)::integer, reply::nil);
    }

    private long since(long unixMs) {
        return Math.max(0, call.nowMs() - unixMs);
    }

    private ReplyWriter field(String name) {
        reply.bulk(name);
        return reply;
    }
}
