package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.store.EventClass;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Changes a consumer group for a command whose outcome depends on time, and logs each change as a command that states
 * its result. A change to a group does not touch the key for WATCH or tracking.
 */
final class GroupWriter {
    private final Call call;
    private final Slice key;
    private final StreamValue stream;
    private final ConsumerGroup group;

    /** Finds the group, and throws NOGROUP if it or the stream is missing. */
    GroupWriter(Call call, Slice key, @Nullable StreamValue stream, Slice groupName) {
        this.call = call;
        this.key = key;
        this.group = find(stream, key, groupName, "");
        this.stream = Objects.requireNonNull(stream);
    }

    static ConsumerGroup find(@Nullable StreamValue stream, Slice key, Slice name, String errorSuffix) {
        ConsumerGroup group = stream == null ? null : stream.groups().find(name);
        if (group == null) {
            throw Streams.noKeyOrGroup(key, name, errorSuffix);
        }
        return group;
    }

    StreamValue stream() {
        return stream;
    }

    ConsumerGroup group() {
        return group;
    }

    /** Records that a consumer was seen, and creates it if it is new. */
    GroupConsumer visit(Slice name) {
        GroupConsumer consumer = group.findConsumer(name);
        if (consumer == null) {
            consumer = group.addConsumer(name, call.nowMs(), GroupConsumer.NEVER);
            call.db().notifyKeyspaceEvent(key, EventClass.STREAM, "xgroup-createconsumer");
            log(call.effect("XGROUP")
                    .add("CREATECONSUMER")
                    .add(key)
                    .add(group.name())
                    .add(name));
        }
        consumer.setSeenAt(call.nowMs());
        return consumer;
    }

    /** Makes an entry pending. The entry must be live, or a replica would drop it. */
    void put(PendingEntry entry) {
        group.put(entry);
        Effect claim = call.effect("XCLAIM").add(key).add(group.name()).add(entry.ownerName());
        claim.add(0).add(entry.id().toString());
        claim.add("TIME").add(entry.deliveredAt()).add("RETRYCOUNT").add(entry.deliveries());
        log(claim.add("FORCE").add("JUSTID").add("LASTID").add(group.lastId().toString()));
    }

    /** Drops a pending entry that is no longer in the stream. */
    void forget(StreamId id) {
        if (group.acknowledge(id)) {
            log(call.effect("XACK").add(key).add(group.name()).add(id.toString()));
        }
    }

    void logPosition() {
        Effect position = call.effect("XGROUP").add("SETID").add(key).add(group.name());
        log(position.add(group.lastId().toString())
                .add("ENTRIESREAD")
                .add(Math.max(ConsumerGroup.UNKNOWN, group.entriesRead())));
    }

    private void log(Effect effect) {
        effect.log();
        call.keyspace().countChanges(1);
    }
}
