package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells those who have a stream pinned what is about to change in it. Outer sections hear first, because the writer of one
 * may then start the writers of those inside it.
 *
 * @param stream null for a stream that is being freed or defragmented
 */
record StreamEdits(@Nullable Value stream) {
    static final StreamEdits NONE = new StreamEdits(null);

    boolean areHeard() {
        return !listeners(Object.class).isEmpty();
    }

    void entry(StreamId id, boolean added) {
        listeners(StreamSlicer.class).forEach(slicer -> slicer.entry(id, added));
    }

    /** The node is about to be added, changed or removed. */
    void node(StreamId id) {
        listeners(StreamNodesWriter.class).forEach(writer -> writer.beforeChange(id));
    }

    void group(Slice name) {
        listeners(GroupsWriter.class).forEach(writer -> writer.beforeChange(name));
    }

    void consumer(ConsumerGroup group, Slice name) {
        if (areHeard()) {
            group(group.name());
            listeners(ConsumersWriter.class).forEach(writer -> writer.beforeChange(group, name));
        }
    }

    /** The entry is about to become pending for this consumer, to stop being so, or to be delivered to it again. */
    void pending(ConsumerGroup group, @Nullable GroupConsumer owner, StreamId id) {
        if (areHeard()) {
            if (owner == null) {
                group(group.name());
            } else {
                consumer(group, owner.name());
            }
            listeners(PendingWriter.class).forEach(writer -> writer.beforeChange(group, owner, id));
        }
    }

    private <T> List<T> listeners(Class<T> kind) {
        return stream == null ? List.of() : stream.listeners(kind);
    }
}
