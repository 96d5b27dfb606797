package dev.redshank.engine;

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

/** The clients that wait for keys. They are served in the order of their arrival, after the command that made it possible. */
public final class BlockedOnKeys {
    private static final class Waiter {
        final long arrival;
        final long heapBytes;
        final Command command;
        final KeyWait wait;
        final Suspension suspension;
        final List<DatabaseKey> keys;
        boolean blockedAgain;

        Waiter(Call call, KeyWait wait, long arrival) {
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

    /** The waiters of one key. */
    private static final class Line {
        final NavigableSet<Waiter> members = new TreeSet<>(Comparator.comparingLong(waiter -> waiter.arrival));
        int wakingWithoutValue;

        void add(Waiter waiter) {
            members.add(waiter);
            wakingWithoutValue += waiter.wait.wakesWithoutValue() ? 1 : 0;
        }

        /** Returns whether any are left. */
        boolean remove(Waiter waiter) {
            members.remove(waiter);
            wakingWithoutValue -= waiter.wait.wakesWithoutValue() ? 1 : 0;
            return !members.isEmpty();
        }
    }

    private static final long MAX_HEAP_BYTES = Runtime.getRuntime().maxMemory() / 4;

    private final CallStack callStack;
    private final Keyspace keyspace;
    private final Pauses pauses;
    private final Clock clock;
    private final Map<DatabaseKey, Line> waiters = new HashMap<>();
    private final SequencedSet<DatabaseKey> ready = new LinkedHashSet<>();
    private @Nullable Waiter retrying;
    private boolean held;
    private long arrivals;
    private long heapBytes;

    public BlockedOnKeys(CallStack callStack, Keyspace keyspace, Pauses pauses, Clock clock) {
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
        if (heapBytes + KeyWait.heapBytes(call.request()) > MAX_HEAP_BYTES) {
            throw ErrorReply.err(
                    "too many commands are waiting for keys: together they may take " + MAX_HEAP_BYTES + " bytes");
        }
        Waiter waiter = new Waiter(call, wait, arrivals++);
        heapBytes += waiter.heapBytes;
        waiter.suspension.timeOutAfter(wait.timeoutMs(), ReplyWriter::nilArray).whenOver(() -> remove(waiter));
        waiter.keys.forEach(key -> waiters.computeIfAbsent(key, _ -> new Line()).add(waiter));
    }

    /** Lets the key's waiters look again. {@link Database#changed} does this too. */
    public void signal(Database database, Slice key) {
        if (!waiters.isEmpty() && key.length() <= KeyWait.MAX_BYTES) {
            DatabaseKey changed = DatabaseKey.of(database, key);
            if (waiters.containsKey(changed)) {
                ready.add(changed);
            }
        }
    }

    /** Releases each waiter for which the check, given its first key, throws: its slot has moved, say. */
    public void releaseIf(BiConsumer<Client, Slice> check) {
        long scope = keyspace.openScope();
        for (Waiter waiter : waiters.values().stream()
                .flatMap(line -> line.members.stream())
                .distinct()
                .toList()) {
            try {
                check.accept(
                        waiter.suspension.client(),
                        scratch().copy(waiter.keys.getFirst().key()));
            } catch (ErrorReply error) {
                waiter.suspension.fail(error);
            }
        }
        keyspace.closeScope(scope);
    }

    /** While it is set no waiter is served, since one might take from a key that MIGRATE is moving. */
    public void hold(boolean hold) {
        held = hold;
    }

    public int keyCount() {
        return waiters.size();
    }

    public long keyCountWithoutValue() {
        return waiters.values().stream()
                .filter(line -> line.wakingWithoutValue > 0)
                .count();
    }

    public void signalAll(Database database) {
        waiters.keySet().stream()
                .filter(key -> key.database() == database.index())
                .forEach(ready::add);
    }

    public boolean isRetrying() {
        return retrying != null;
    }

    /** While writes are paused, a waiter must not take anything either. */
    public boolean canServe() {
        return !ready.isEmpty() && !callStack.isRunning() && !pauses.writesArePaused() && !held;
    }

    /** Gives the commands that wait for the next ready key to the dispatcher again. Needs {@link #canServe}. */
    void serveNext(Dispatcher dispatcher) {
        long scope = keyspace.openScope();
        serve(ready.removeFirst(), dispatcher);
        keyspace.closeScope(scope);
    }

    private void serve(DatabaseKey key, Dispatcher dispatcher) {
        Line line = waiters.get(key);
        if (line == null) {
            return;
        }
        Slice name = scratch().copy(key.key());
        Database database = keyspace.database(key.database());
        for (Waiter waiter = line.members.first(); waiter != null; waiter = line.members.higher(waiter)) {
            ValueType type = typeOf(database, name);
            if (type == null && line.wakingWithoutValue == 0) {
                return;
            }
            Client client = waiter.suspension.client();
            boolean present = waiter.suspension.equals(client.suspension())
                    && !client.has(ClientFlag.CLOSED)
                    && !client.has(ClientFlag.END_OF_INPUT);
            if (present
                    && (waiter.wait.wakesWithoutValue() || waiter.wait.type().equals(type))) {
                retry(waiter, client, dispatcher);
            }
        }
    }

    /** It keeps no handle, since the waiter's command may move or delete the value. */
    private @Nullable ValueType typeOf(Database database, Slice key) {
        long scope = keyspace.openScope();
        Value value = database.lookupNoTouchNoStats(key);
        ValueType type = value == null ? null : value.type();
        keyspace.closeScope(scope);
        return type;
    }

    private void retry(Waiter waiter, Client client, Dispatcher dispatcher) {
        long scope = keyspace.openScope();
        retrying = waiter;
        waiter.blockedAgain = false;
        client.setSuspension(null);
        clock.advance();
        dispatcher.runAgain(client, waiter.command, Request.of(waiter.wait.arguments(), scratch()));
        retrying = null;
        if (!waiter.blockedAgain) {
            waiter.suspension.abandon();
        }
        keyspace.closeScope(scope);
    }

    private void remove(Waiter waiter) {
        heapBytes -= waiter.heapBytes;
        for (DatabaseKey key : waiter.keys) {
            waiters.computeIfPresent(key, (_, line) -> line.remove(waiter) ? line : null);
        }
    }

    private Scratch scratch() {
        return keyspace.storage().scratch();
    }
}
