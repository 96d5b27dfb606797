package dev.redshank.server;

import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.KeyspaceListener;

/** The one "key changed" point: WATCH, tracking, blocked clients, notifications and the write log hang off it. */
final class KeyEvents implements KeyspaceListener {
    private final Node node;

    KeyEvents(Node node) {
        this.node = node;
    }

    @Override
    public void changed(Database database, Slice key, boolean byNode) {
        // Nobody can watch, track or wait for such a key, and a write must not fail half way over it.
        if (key.length() > HeapShare.MAX_COPY_BYTES) {
            return;
        }
        node.transactions().watches().touch(database, key);
        node.tracking().invalidate(key, byNode);
        node.blockedOnKeys().signal(database, key);
    }

    @Override
    public void announce(Database database, Slice key, EventClass eventClass, String event) {
        // The channel is longer than the key.
        if (key.length() <= HeapShare.MAX_COPY_BYTES / 2) {
            node.pubSub().notifyKeyspaceEvent(database, key, eventClass, event);
        }
    }

    @Override
    public void logEffect(Database database, String command, Slice... arguments) {
        node.writeLog().append(database.index(), command, arguments);
        node.executor().commitIfIdle();
    }

    @Override
    public void replacing(Database database) {
        node.transactions().watches().touchExisting(database);
        node.blockedOnKeys().signalAll(database);
    }
}
