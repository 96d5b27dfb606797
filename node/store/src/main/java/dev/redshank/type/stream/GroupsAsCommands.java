package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import dev.redshank.type.CommandSink;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * The ordinary commands that give a stream its counters and consumer groups. No command makes a deleted entry pending,
 * so a placeholder is added for such an entry, claimed and deleted again. The times of consumers are lost, and so are the counters of idempotent ids and the ids of deleted entries.
 */
final class GroupsAsCommands {

    /** This group exists only long enough to make a stream that has no entry. */
    private static final String TEMPORARY_GROUP = "redshank-import";

    private final StreamValue stream;
    private final Slice key;
    private final CommandSink out;
    private final NavigableSet<StreamId> deletedButPending = new TreeSet<>();
    private final NavigableSet<StreamId> unsentPlaceholders;

    GroupsAsCommands(StreamValue stream, Slice key, CommandSink out) {
        this.stream = stream;
        this.key = key;
        this.out = out;
        for (int i = 0; i < stream.groups().size(); i++) {
            for (PendingEntry pending : stream.groups().get(i).pendingFrom(StreamId.MIN, null)) {
                if (stream.find(pending.id()) == null) {
                    deletedButPending.add(pending.id());
                }
            }
        }
        unsentPlaceholders = new TreeSet<>(deletedButPending);
    }

    /** Creates the empty stream. Call this before the entries are sent. */
    void createStream() {
        xgroup("CREATE").add(TEMPORARY_GROUP).add(0).add("MKSTREAM").end();
        xgroup("DESTROY").add(TEMPORARY_GROUP).end();
    }

    /** Call this before the entry with this id is sent, because XADD takes ids only in order. */
    void addPlaceholdersBefore(StreamId id) {
        addPlaceholders(unsentPlaceholders.headSet(id));
    }

    /** Sends the groups and the counters. Call this after the entries are sent. */
    void finish() {
        addPlaceholders(unsentPlaceholders);
        for (int i = 0; i < stream.groups().size(); i++) {
            sendGroup(stream.groups().get(i));
        }
        if (stream.isNewer()) {
            sendProducers(stream.producers());
        }
        removePlaceholders();
        out.start("XSETID", key)
                .add(stream.lastId().toString())
                .add("ENTRIESADDED")
                .add(stream.entriesAdded())
                .add("MAXDELETEDID")
                .add(stream.maxDeletedId().toString())
                .end();
        // The counts of entries read come last, because they may not be above the count of entries added.
        for (int i = 0; i < stream.groups().size(); i++) {
            ConsumerGroup group = stream.groups().get(i);
            xgroup("SETID")
                    .add(group.name())
                    .add(group.lastId().toString())
                    .add("ENTRIESREAD")
                    .add(group.entriesRead())
                    .end();
        }
    }

    private void addPlaceholders(Set<StreamId> ids) {
        ids.forEach(
                id -> out.start("XADD", key).add(id.toString()).add("").add("").end());
        ids.clear();
    }

    /** Trims where it can, because XDEL would raise the stream's greatest deleted id. */
    private void removePlaceholders() {
        if (stream.length() == 0) {
            out.start("XTRIM", key).add("MAXLEN").add(0).end();
            return;
        }
        out.start("XTRIM", key).add("MINID").add(stream.firstId().toString()).end();
        for (StreamId id : deletedButPending.tailSet(stream.firstId())) {
            out.start("XDEL", key).add(id.toString()).end();
        }
    }

    private void sendGroup(ConsumerGroup group) {
        xgroup("CREATE").add(group.name()).add(group.lastId().toString()).end();
        for (int i = 0; i < group.consumerCount(); i++) {
            xgroup("CREATECONSUMER")
                    .add(group.name())
                    .add(group.consumer(i).name())
                    .end();
        }
        for (PendingEntry pending : group.pendingFrom(StreamId.MIN, null)) {
            if (pending.owner() != null) {
                out.start("XCLAIM", key)
                        .add(group.name())
                        .add(pending.ownerName())
                        .add(0)
                        .add(pending.id().toString());
                out.add("TIME").add(pending.deliveredAt()).add("RETRYCOUNT").add(pending.deliveries());
                out.add("FORCE").add("JUSTID").end();
            }
        }
        group.forEachReleased(released -> {
            out.start("XNACK", key)
                    .add(group.name())
                    .add("FAIL")
                    .add("IDS")
                    .add(1)
                    .add(released.id().toString());
            out.add("RETRYCOUNT").add(released.deliveries()).add("FORCE").end();
        });
    }

    private void sendProducers(Producers producers) {
        out.start("XCFGSET", key).add("IDMP-DURATION").add(producers.durationSeconds());
        out.add("IDMP-MAXSIZE").add(producers.maxIds()).end();
        for (int i = 0; i < producers.size(); i++) {
            Slice producer = producers.name(i);
            producers.forEachId(i, (id, entry) -> {
                if (stream.find(entry) != null) {
                    out.start("XIDMPRECORD", key)
                            .add(producer)
                            .add(id)
                            .add(entry.toString())
                            .end();
                }
            });
        }
    }

    private CommandSink xgroup(String subcommand) {
        return out.start("XGROUP").add(subcommand).add(key);
    }
}
