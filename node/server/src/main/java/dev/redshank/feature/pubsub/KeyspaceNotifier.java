package dev.redshank.feature.pubsub;

import dev.redshank.config.Setting;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Makes the channels and messages of keyspace notifications. */
public final class KeyspaceNotifier {
    /** A channel's name contains the key or a field, and must fit on the heap too. */
    private static final long MAX_NAME_BYTES = HeapShare.MAX_COPY_BYTES / 4;

    private final Setting<EventSelection> events;
    private final Scratch scratch;
    private final BooleanSupplier hasSubscribers;
    private final BiConsumer<Slice, Slice> publisher;

    KeyspaceNotifier(
            Setting<EventSelection> events,
            Scratch scratch,
            BooleanSupplier hasSubscribers,
            BiConsumer<Slice, Slice> publisher) {
        this.events = events;
        this.scratch = scratch;
        this.hasSubscribers = hasSubscribers;
        this.publisher = publisher;
    }

    public void notifyKey(Database database, Slice key, EventClass eventClass, String event) {
        EventSelection selection = events.get();
        if (!selection.includes(eventClass) || !hasSubscribers.getAsBoolean() || key.length() > 2 * MAX_NAME_BYTES) {
            return;
        }
        int mark = scratch.mark();
        if (selection.has('K')) {
            publisher.accept(join(prefix("keyspace", database), key), scratch.copy(event));
        }
        if (selection.has('E')) {
            publisher.accept(scratch.copy(prefix("keyevent", database) + event), key);
        }
        scratch.releaseTo(mark);
    }

    public void notifyFields(Database database, Slice key, String event, List<Slice> fields) {
        EventSelection selection = events.get();
        if (!selection.includes(EventClass.HASH)
                || !(selection.has('S') || selection.has('T') || selection.has('I') || selection.has('V'))
                || !hasSubscribers.getAsBoolean()
                || key.length() + fields.stream().mapToLong(Slice::length).sum() > MAX_NAME_BYTES) {
            return;
        }
        String name = key.toString();
        String list = fields.stream().map(field -> field.length() + ":" + field).collect(Collectors.joining(","));
        if (selection.has('S')) {
            publish(prefix("subkeyspace", database) + name, event + "|" + list);
        }
        if (selection.has('T')) {
            publish(prefix("subkeyevent", database) + event, name.length() + ":" + name + "|" + list);
        }
        // A line feed ends the key in this channel's name, so a key that has one cannot be told from its field.
        if (selection.has('I') && name.indexOf('\n') < 0) {
            fields.forEach(field -> publish(prefix("subkeyspaceitem", database) + name + "\n" + field, event));
        }
        if (selection.has('V')) {
            publish(prefix("subkeyspaceevent", database) + event + "|" + name, list);
        }
    }

    private void publish(String channel, String message) {
        int mark = scratch.mark();
        publisher.accept(scratch.copy(channel), scratch.copy(message));
        scratch.releaseTo(mark);
    }

    private Slice join(String prefix, Slice key) {
        Slice joined = scratch.allocate(prefix.length() + key.length());
        joined.put(0, scratch.copy(prefix));
        joined.put(prefix.length(), key);
        return joined;
    }

    private static String prefix(String kind, Database database) {
        return "__" + kind + "@" + database.index() + "__:";
    }
}
