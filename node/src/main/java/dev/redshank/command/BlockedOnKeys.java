package dev.redshank.command;

import dev.redshank.command.table.Command;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The clients that wait for keys. They are served in the order of their arrival, after the command that made it possible. */
public final class BlockedOnKeys {
    private static final class Waiter {
        final Command command;
        final KeyWait wait;
        final Suspension suspension;
        final List<DatabaseKey> keys;
        boolean blockedAgain;

        Waiter(Call call, KeyWait wait) {
            this.command = call.command();
            this.wait = wait;
            this.suspension = call.suspend();
            this.keys = wait.keys().stream()
                    .distinct()
                    .map(key -> new DatabaseKey(call.db().index(), key))
                    .toList();
        }
    }

    private final Node node;
    private final Map<DatabaseKey, Set<Waiter>> waiters = new HashMap<>();
    private final SequencedSet<DatabaseKey> ready = new LinkedHashSet<>();
    private @Nullable Waiter retrying;
    private int waitersWithoutValue;

    BlockedOnKeys(Node node) {
        this.node = node;
    }

    /** Suspends the client. The command must have written no reply, and {@link Call#mayBlock} must hold. */
    public void block(Call call, KeyWait wait) {
        if (retrying != null) {
            retrying.blockedAgain = true;
            call.client().setSuspension(retrying.suspension);
            return;
        }
        Waiter waiter = new Waiter(call, wait);
        waiter.suspension.timeOutAfter(wait.timeoutMs(), ReplyWriter::nilArray).whenOver(() -> remove(waiter));
        waiter.keys.forEach(
                key -> waiters.computeIfAbsent(key, _ -> new LinkedHashSet<>()).add(waiter));
        waitersWithoutValue += wait.wakesWithoutValue() ? 1 : 0;
    }

    /** Lets the key's waiters look again. {@link Database#changed} does this too. */
    public void signal(Database database, Slice key) {
        if (!waiters.isEmpty()) {
            DatabaseKey changed = DatabaseKey.of(database, key);
            if (waiters.containsKey(changed)) {
                ready.add(changed);
            }
        }
    }

    /** Releases each waiter for which the check, given its first key, throws: its slot has moved, say. */
    public void releaseIf(BiConsumer<Client, Slice> check) {
        long scope = node.keyspace().openScope();
        for (Waiter waiter :
                waiters.values().stream().flatMap(Set::stream).distinct().toList()) {
            try {
                check.accept(
                        waiter.suspension.client(),
                        scratch().copy(waiter.keys.getFirst().key()));
            } catch (ErrorReply error) {
                waiter.suspension.fail(error);
            }
        }
        node.keyspace().closeScope(scope);
    }

    public int keyCount() {
        return waiters.size();
    }

    public long keyCountWithoutValue() {
        return waiters.values().stream()
                .filter(set -> set.stream().anyMatch(waiter -> waiter.wait.wakesWithoutValue()))
                .count();
    }

    void signalAll(Database database) {
        waiters.keySet().stream()
                .filter(key -> key.database() == database.index())
                .forEach(ready::add);
    }

    boolean isRetrying() {
        return retrying != null;
    }

    /** While writes are paused, a waiter must not take anything either. */
    boolean canServe() {
        return !ready.isEmpty()
                && !node.executor().isRunning()
                && !node.pauses().writesArePaused()
                && !node.migrations().isActive();
    }

    void serveReady() {
        while (canServe()) {
            long scope = node.keyspace().openScope();
            serve(ready.removeFirst());
            node.keyspace().closeScope(scope);
            node.executor().commitIfIdle();
        }
    }

    private void serve(DatabaseKey key) {
        Slice name = scratch().copy(key.key());
        Database database = node.keyspace().database(key.database());
        for (Waiter waiter : List.copyOf(waiters.getOrDefault(key, Set.of()))) {
            Value value = database.find(name);
            if (value == null && waitersWithoutValue == 0) {
                return;
            }
            Client client = waiter.suspension.client();
            boolean present = waiter.suspension.equals(client.suspension())
                    && !client.has(ClientFlag.CLOSED)
                    && !client.has(ClientFlag.END_OF_INPUT);
            if (present && (waiter.wait.wakesWithoutValue() || (value != null && value.type() == waiter.wait.type()))) {
                retry(waiter, client);
            }
        }
    }

    private void retry(Waiter waiter, Client client) {
        long scope = node.keyspace().openScope();
        retrying = waiter;
        waiter.blockedAgain = false;
        client.setSuspension(null);
        node.clock().advance();
        node.dispatcher().runAgain(client, waiter.command, Request.of(waiter.wait.arguments(), scratch()));
        retrying = null;
        if (!waiter.blockedAgain) {
            waiter.suspension.abandon();
        }
        node.keyspace().closeScope(scope);
    }

    private void remove(Waiter waiter) {
        waitersWithoutValue -= waiter.wait.wakesWithoutValue() ? 1 : 0;
        for (DatabaseKey key : waiter.keys) {
            waiters.computeIfPresent(key, (_, set) -> set.remove(waiter) && set.isEmpty() ? null : set);
        }
    }

    private Scratch scratch() {
        return node.keyspace().storage().scratch();
    }
}
