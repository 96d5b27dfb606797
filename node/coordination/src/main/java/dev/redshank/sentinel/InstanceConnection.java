package dev.redshank.sentinel;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** One connection to an instance. Once closed it stays closed, and a new one takes its place. */
public final class InstanceConnection {
    static final int MAX_PENDING = 100;
    static final Consumer<InstanceReply> IGNORE = _ -> {};

    private enum State {
        NEW,
        DIALLING,
        OPEN,
        CLOSED
    }

    final Instance instance;
    String localIp = "";
    long dialledAtMs = Timing.NEVER;
    long heardAtMs = Timing.NEVER;
    private final SentinelContext context;
    private final Queue<Consumer<InstanceReply>> pending = new ArrayDeque<>();
    private State state = State.NEW;

    InstanceConnection(SentinelContext context, Instance instance) {
        this.context = context;
        this.instance = instance;
    }

    boolean isOpen() {
        return state == State.OPEN;
    }

    boolean isInUse() {
        return state == State.OPEN || state == State.DIALLING;
    }

    /** Whether the connection is open and has room for another unanswered command. */
    boolean isReady() {
        return isOpen() && pending.size() < MAX_PENDING;
    }

    int pendingCount() {
        return pending.size();
    }

    void dial(String ip, long timeoutMs) {
        state = State.DIALLING;
        dialledAtMs = context.nowMs();
        context.host.dial(this, ip, instance.address.port(), timeoutMs);
    }

    /** Sends a command that does not depend on stored state. */
    void send(Consumer<InstanceReply> onReply, String... command) {
        command[0] = instance.group.options.commandName(command[0]);
        pending.add(onReply);
        context.host.send(this, List.of(command));
    }

    /** Sends a command that depends on an epoch, a vote or a choice of primary. It throws unless those are on disk. */
    void sendAfterStore(Consumer<InstanceReply> onReply, String... command) {
        if (!context.store.isCurrent()) {
            throw new IllegalStateException(command[0] + " was about to leave before the state behind it was stored");
        }
        send(onReply, command);
    }

    void close() {
        if (isInUse()) {
            context.host.close(this);
        }
        closed();
    }

    /** Marks the connection as open. Returns false if it was closed while it was being dialled. */
    boolean opened(String ownIp) {
        if (state == State.DIALLING) {
            state = State.OPEN;
            localIp = ownIp;
            heardAtMs = context.nowMs();
        }
        return isOpen();
    }

    /** Hands the reply to the oldest waiting command. Returns false if none waits, as with a published message. */
    boolean deliver(InstanceReply reply) {
        heardAtMs = context.nowMs();
        Consumer<InstanceReply> asker = pending.poll();
        if (asker != null) {
            asker.accept(reply);
        }
        return asker != null;
    }

    void closed() {
        state = State.CLOSED;
        pending.clear();
    }
}
