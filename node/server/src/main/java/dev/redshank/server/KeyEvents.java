package dev.redshank.server;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Executor;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.Watches;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.feature.replication.ReplyHolds;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.KeyspaceListener;
import java.util.List;

/** The one "key changed" point: WATCH, tracking, blocked clients, notifications, held replies and the write log hang off it. */
final class KeyEvents implements KeyspaceListener {
    /** These need the keyspace, and so are built after it. */
    record Listeners(
            Watches watches,
            Tracking tracking,
            BlockedOnKeys blockedOnKeys,
            PubSub pubSub,
            WriteLog writeLog,
            Executor executor,
            ReplyHolds replyHolds) {}

    private final LateBound<Listeners> listeners;

    KeyEvents(LateBound<Listeners> listeners) {
        this.listeners = listeners;
    }

    @Override
    public void changed(Database database, Slice key, boolean byNode) {
        listeners.get().replyHolds().keyChanged(key);
        // No client can watch, track or wait for so long a key, and copying it to the heap would fail the write half
        // way.
        if (key.length() > HeapShare.MAX_COPY_BYTES) {
            return;
        }
        listeners.get().watches().touch(database, key);
        listeners.get().tracking().invalidate(key, byNode);
        listeners.get().blockedOnKeys().signal(database, key);
    }

    @Override
    public void notifyKeyspaceEvent(Database database, Slice key, EventClass eventClass, String event) {
        listeners.get().pubSub().notifier().notifyKey(database, key, eventClass, event);
    }

    @Override
    public void notifyFieldEvent(Database database, Slice key, String event, List<Slice> fields) {
        listeners.get().pubSub().notifier().notifyFields(database, key, event, fields);
    }

    @Override
    public void logEffect(Database database, String command, Slice... arguments) {
        // A script can keep its own writes out of the log, but not the expiry that they bring about.
        WriteLog log = listeners.get().writeLog();
        boolean wasMuted = log.setMuted(false);
        log.append(database.index(), command, arguments);
        log.setMuted(wasMuted);
        listeners.get().executor().commitIfIdle();
    }

    @Override
    public void replacing(Database database) {
        listeners.get().watches().touchExisting(database);
        listeners.get().blockedOnKeys().signalAll(database);
    }
}
