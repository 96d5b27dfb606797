package dev.redshank.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.store.Keyspace;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** All connected clients, with queues of those that have input to run, replies to send, or are closing. */
public final class Clients {
    /** A turn runs no further client's commands once its replies have taken this much. */
    private static final long TURN_BYTES = 8L * 1024 * 1024;

    private final Keyspace keyspace;
    private final CallStack callStack;
    private final Pauses pauses;
    private final Features features;
    private final LateBound<Authorizer> authorizer;
    private final LateBound<CommandObserver> observer;
    private final Statistics statistics;
    private final ClientLimits limits;
    private final ClientMemory memory;
    private final Map<Long, Client> byId = new LinkedHashMap<>();
    private final Queue<Connection> ready = new ArrayDeque<>();
    private final Queue<Connection> flushing = new ArrayDeque<>();
    private final Queue<Client> closing = new ArrayDeque<>();
    private long nextId = 1;
    private boolean isReplica;
    private ReplyBarrier lastBarrier = new ReplyBarrier(0, 0, 0, 0);

    public Clients(
            Keyspace keyspace,
            ClientLimits limits,
            ClientMemory memory,
            CallStack callStack,
            Pauses pauses,
            Features features,
            LateBound<Authorizer> authorizer,
            LateBound<CommandObserver> observer,
            Statistics statistics) {
        this.keyspace = keyspace;
        this.callStack = callStack;
        this.pauses = pauses;
        this.features = features;
        this.authorizer = authorizer;
        this.observer = observer;
        this.statistics = statistics;
        this.limits = limits;
        this.memory = memory;
    }

    /**
     * The clients in the order in which they connected. A {@link ClientFlag#CLOSED} one stays listed until the turn
     * ends.
     */
    public Collection<Client> all() {
        return Collections.unmodifiableCollection(byId.values());
    }

    public @Nullable Client find(long id) {
        Client client = byId.get(id);
        return client == null || client.has(ClientFlag.CLOSED) ? null : client;
    }

    public int count() {
        return byId.size();
    }

    public LinkHandler accept(Link link) {
        Optional<String> refusal = limits.refusal(link, count(), isReplica);
        if (refusal.isPresent()) {
            statistics.rejectedConnections++;
            link.send(("-" + refusal.get() + "\r\n").getBytes(ISO_8859_1));
            link.closeAfterSending();
            return LinkHandler.IGNORING;
        }
        statistics.connections++;
        return connect(link, Client.Role.NORMAL);
    }

    /**
     * Creates a client without a connection, whose owner reads the replies from its buffer. Free it with
     * {@link #release}.
     */
    public Client createInternal(Client.Role role) {
        return new Client(nextId++, role, this, keyspace.storage(), keyspace.database(0));
    }

    /** Drops the state that the engine and the features keep for a client, on RESET and when it closes. */
    public void reset(Client client) {
        pauses.forget(client);
        features.resetClient(client);
    }

    /**
     * A node that becomes a replica closes the connections on primary-port and refuses new ones. A client that knows
     * nothing of replicas then reconnects, and reaches the new primary.
     */
    public void onRoleChanged(boolean nowReplica) {
        isReplica = nowReplica;
        for (Client client : byId.values()) {
            Connection connection = client.connection();
            if (isReplica && connection != null && limits.isForPrimary(connection.link())) {
                client.close();
            }
        }
    }

    /** Closes the clients that hold too much or have idled too long. */
    public void tick() {
        limits.tick(all());
    }

    public void release(Client client) {
        client.set(ClientFlag.CLOSED, true);
        if (client.suspension() != null) {
            client.suspension().endWithoutReply();
        }
        reset(client);
        client.releaseBuffers();
        client.identity().clear();
    }

    public boolean hasInput() {
        return !ready.isEmpty();
    }

    public boolean hasWork() {
        return hasInput() || !closing.isEmpty();
    }

    public Connection connect(Link link, Client.Role role) {
        Client client = createInternal(role);
        Connection connection =
                new Connection(client, link, this, limits, keyspace.storage().clock(), statistics, callStack);
        client.connect(connection);
        byId.put(client.id(), client);
        authorizer.get().connected(client);
        return connection;
    }

    ClientMemory memory() {
        return memory;
    }

    /**
     * Keeps the clients together inside the container. It is called wherever their memory grows, even in the middle of a
     * command, because one message may go to thousands of subscribers.
     */
    void boundMemory() {
        if (memory.needsReview()) {
            if (lastBarrier.neededPosition() == 0) {
                flushing.forEach(connection -> connection.sendPushesEarly(lastBarrier.releasedPosition()));
            }
            limits.evictIfMemoryIsShort(all(), memory.bytes());
            memory.reviewed();
        }
    }

    void countError(Client client, String error) {
        statistics.countError(error);
        if (client.mustBeObeyed()) {
            observer.get().streamCommandFailed(client, error);
        }
    }

    void enqueueReady(Connection connection) {
        ready.add(connection);
    }

    void enqueueFlush(Connection connection) {
        flushing.add(connection);
    }

    void closeSoon(Client client) {
        if (!client.has(ClientFlag.CLOSED) && client.connection() != null) {
            client.set(ClientFlag.CLOSED, true);
            client.connection().link().close();
            closing.add(client);
        }
    }

    /**
     * Runs the input of each connection that is ready now. One that becomes ready meanwhile waits for the next turn.
     */
    public void runReady(InputProcessor processor) {
        long fullBytes = memory.bytes() + TURN_BYTES;
        for (int left = ready.size(); left > 0 && !ready.isEmpty() && memory.bytes() < fullBytes; left--) {
            Connection connection = ready.remove();
            connection.leaveReadyQueue();
            if (!connection.client().has(ClientFlag.CLOSED) && !connection.isParsing()) {
                processor.process(connection);
            }
        }
    }

    /** Sends each connection's replies, except those that the barrier still holds back. */
    public void flush(ReplyBarrier barrier) {
        lastBarrier = barrier;
        for (int left = flushing.size(); left > 0; left--) {
            Connection connection = flushing.remove();
            Client client = connection.client();
            if (client.has(ClientFlag.CLOSED)) {
                continue;
            }
            if (client.isExecuting() || connection.flush(barrier)) {
                flushing.add(connection);
            } else if (client.has(ClientFlag.CLOSE_AFTER_REPLY)) {
                connection.link().closeAfterSending();
                client.set(ClientFlag.CLOSED, true);
                closing.add(client);
            }
            limits.checkOutput(client);
        }
        boundMemory();
    }

    /**
     * After an AOF failure, closes with an error each connection that wrote beyond the safe position, and releases the
     * other connections' replies.
     */
    public void failUnsafeWrites(long safePosition, String error) {
        for (Connection connection : List.copyOf(flushing)) {
            connection.failUnsafeWrites(safePosition, error);
        }
    }

    /**
     * In durable mode, closes with an error each connection whose replies wait for data beyond the committed offset. If
     * there are {@code newWrites}, that includes replies of this turn that show data. Returns how many it closed.
     */
    public int failUncommitted(long committedOffset, boolean newWrites, String error) {
        int count = 0;
        for (Client client : byId.values()) {
            Connection connection = client.connection();
            if (connection != null && connection.failUncommitted(committedOffset, newWrites, error)) {
                count++;
            }
        }
        return count;
    }

    /** Frees the clients that have closed. No command may be running. */
    public void reap() {
        while (!closing.isEmpty()) {
            Client client = closing.remove();
            byId.remove(client.id());
            release(client);
            Objects.requireNonNull(client.connection()).releaseBuffers();
        }
    }
}
