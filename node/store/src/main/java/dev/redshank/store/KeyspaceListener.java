package dev.redshank.store;

import dev.redshank.memory.Slice;
import java.util.List;

/** The one place that hears of changes to keys. It must not change the keyspace itself. */
public interface KeyspaceListener {
    /** The listener of a keyspace that no client sees. */
    KeyspaceListener NONE = new KeyspaceListener() {
        @Override
        public void changed(Database database, Slice key, boolean byNode) {}

        @Override
        public void notifyKeyspaceEvent(Database database, Slice key, EventClass eventClass, String event) {}

        @Override
        public void notifyFieldEvent(Database database, Slice key, String event, List<Slice> fields) {}

        @Override
        public void logEffect(Database database, String command, Slice... arguments) {}

        @Override
        public void replacing(Database database) {}
    };

    /**
     * The key's value or expiry changed, or the key is gone. {@code byNode} is true for expiry and eviction, which are
     * no client's write.
     */
    void changed(Database database, Slice key, boolean byNode);

    /** A keyspace notification is due to subscribers. */
    void notifyKeyspaceEvent(Database database, Slice key, EventClass eventClass, String event);

    /** A notification that names a hash's fields is due to subscribers. */
    void notifyFieldEvent(Database database, Slice key, String event, List<Slice> fields);

    /** The node changed data on its own, by expiry or eviction. The command repeats that on replicas and in the AOF. */
    void logEffect(Database database, String command, Slice... arguments);

    /** Called both before and after all of a database's keys are flushed or swapped. */
    void replacing(Database database);
}
