package dev.redshank.engine;

import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SequencedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The clients that are blocked on keys, as by BLPOP. Once the command that changed a key has ended, their commands run
 * again in the order in which they blocked.
 */
public final class BlockedOnKeys {
    private static final class BlockedClient {
        final long arrival;
        final long heapBytes;
        final Command command;
        final KeyWait wait;
        final Suspension suspension;
        final List<DatabaseKey> keys;
        boolean blockedAgain;

        BlockedClient(Call call, KeyWait wait, long arrival) {
            this.arrival = arrival;
            this.heapBytes = KeyWait.heapBytes(call.request());
            this.command = call.command();
            this.wait = wait;
            this.suspension = call.suspend();
            this.keys = wait.keys().stream()
                    .distinct()
                    .map(key -> new DatabaseKey(call.db().index(), key))
                    .toList();
        }
    }

    /** The clients that are blocked on one key, oldest first. */
    private static final class WaitQueue {
        final NavigableSet<BlockedClient> members = new TreeSet<>(Comparator.comparingLong(blocked -> blocked.arrival));
        int unblockingOnNoKey;

        void add(BlockedClient blocked) {
            members.add(blocked);
            unblockingOnNoKey += blocked.wait.unblocksOnNoKey() ? 1 : 0;
        }

        /** Returns whether the queue still has clients. */
        boolean remove(BlockedClient blocked) {
            members.remove(blocked);
            unblockingOnNoKey -= blocked.wait.unblocksOnNoKey() ? 1 : 0;
            return !members.isEmpty();
        }
    }

    private static final long MAX_HEAP_BYTES = Runtime.getRuntime().maxMemory() / 4;

    private final CallStack callStack;
    private final Keyspace keyspace;
    private final Pauses pauses;
    private final HeapShare heap;
    private final Clock clock;
    private final Map<DatabaseKey, WaitQueue> queues = new HashMap<>();
    private final SequencedSet<DatabaseKey> readyKeys = new LinkedHashSet<>();
    private @Nullable BlockedClient retrying;
    private boolean held;
    private long arrivals;

    public BlockedOnKeys(CallStack callStack, Keyspace keyspace, Pauses pauses, HeapShare clientHeap, Clock clock) {
        this.heap = clientHeap.part(MAX_HEAP_BYTES);
        this.callStack = callStack;
        this.keyspace = keyspace;
        this.pauses = pauses;
        this.clock = clock;
    }

    /** Suspends the client. The command must have written no reply, and {@link Call#mayBlock} must hold. */
    void block(Call call, KeyWait wait) {
        if (retrying != null) {
            retrying.blockedAgain = true;
            call.client().setSuspension(retrying.suspension);
            return;
        }
        if (!heap.hasRoomFor(KeyWait.heapBytes(call.request()))) {
            throw ErrorReply.err(
                    "too many commands are waiting for keys: together they may take " + MAX_HEAP_BYTES + " bytes");
        }
        BlockedClient blocked = new BlockedClient(call, wait, arrivals++);
        heap.take(blocked.heapBytes);
        blocked.suspension.timeOutAfter(wait.timeoutMs(), ReplyWriter::nilArray).whenOver(() -> remove(blocked));
        blocked.suspension.whenReminded(() -> readyKeys.addAll(blocked.keys));
        blocked.keys.forEach(
                key -> queues.computeIfAbsent(key, _ -> new WaitQueue()).add(blocked));
    }

    /** Marks a key as ready, so that its blocked clients try again. {@link Database#changed} does this too. */
    public void signal(Database database, Slice key) {
        if (!queues.isEmpty() && key.length() <= KeyWait.MAX_BYTES) {
            DatabaseKey changed = DatabaseKey.of(database, key);
            if (queues.containsKey(changed)) {
                readyKeys.add(changed);
            }
        }
    }

    /**
     * Runs a check on each blocked client and its first key, and unblocks the client with the error if the check
     * throws. A client whose slot has moved is redirected this way.
     */
    public void releaseIf(BiConsumer<Client, Slice> check) {
        long scope = keyspace.openScope();
        for (BlockedClient blocked : queues.values().stream()
                .flatMap(queue -> queue.members.stream())
                .distinct()
                .toList()) {
            try {
                check.accept(
                        blocked.suspension.client(),
                        scratch().copy(blocked.keys.getFirst().key()));
            } catch (ErrorReply error) {
                blocked.suspension.fail(error);
            }
        }
        keyspace.closeScope(scope);
    }

    /** Stops or resumes the serving of blocked clients, which must not pop from a key that MIGRATE is moving. */
    public void hold(boolean hold) {
        held = hold;
    }

    public int keyCount() {
        return queues.size();
    }

    public long keyCountWithoutValue() {
        return queues.values().stream()
                .filter(queue -> queue.unblockingOnNoKey > 0)
                .count();
    }

    public void signalAll(Database database) {
        queues.keySet().stream()
                .filter(key -> key.database() == database.index())
                .forEach(readyKeys::add);
    }

    public boolean isRetrying() {
        return retrying != null;
    }

    /**
     * Whether a key is ready and may be served now. Serving a blocked client writes, so it waits for a write pause to
     * end.
     */
    public boolean canServe() {
        return !readyKeys.isEmpty() && !callStack.isRunning() && !pauses.writesArePaused() && !held;
    }

    /** Runs again the commands that are blocked on the next ready key. {@link #canServe} must hold. */
    void serveNext(Dispatcher dispatcher) {
        long scope = keyspace.openScope();
        serve(readyKeys.removeFirst(), dispatcher);
        keyspace.closeScope(scope);
    }

    private void serve(DatabaseKey key, Dispatcher dispatcher) {
        WaitQueue queue = queues.get(key);
        if (queue == null) {
            return;
        }
        Slice name = scratch().copy(key.key());
        Database database = keyspace.database(key.database());
        for (BlockedClient blocked = queue.members.first(); blocked != null; blocked = queue.members.higher(blocked)) {
            ValueType type = typeOf(database, name);
            if (type == null && queue.unblockingOnNoKey == 0) {
                return;
            }
            Client client = blocked.suspension.client();
            boolean present = blocked.suspension.equals(client.suspension())
                    && !client.has(ClientFlag.CLOSED)
                    && !client.has(ClientFlag.END_OF_INPUT);
            if (present
                    && (blocked.wait.unblocksOnNoKey() || blocked.wait.type().equals(type))) {
                retry(blocked, client, dispatcher);
            }
        }
    }

    /** Returns only the type and keeps no handle, because a blocked client's command may move or delete the value. */
    private @Nullable ValueType typeOf(Database database, Slice key) {
        long scope = keyspace.openScope();
        Value value = database.lookupNoTouchNoStats(key);
        ValueType type = value == null ? null : value.type();
        keyspace.closeScope(scope);
        return type;
    }

    private void retry(BlockedClient blocked, Client client, Dispatcher dispatcher) {
        long scope = keyspace.openScope();
        retrying = blocked;
        blocked.blockedAgain = false;
        client.setSuspension(null);
        clock.advance();
        dispatcher.reprocessCommand(client, blocked.command, Request.of(blocked.wait.arguments(), scratch()));
        retrying = null;
        if (!blocked.blockedAgain) {
            blocked.suspension.endWithoutReply();
        }
        keyspace.closeScope(scope);
    }

    private void remove(BlockedClient blocked) {
        heap.giveBack(blocked.heapBytes);
        for (DatabaseKey key : blocked.keys) {
            queues.computeIfPresent(key, (_, queue) -> queue.remove(blocked) ? queue : null);
        }
    }

    private Scratch scratch() {
        return keyspace.storage().scratch();
    }
}
