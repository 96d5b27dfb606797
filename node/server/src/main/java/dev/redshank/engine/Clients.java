package dev.redshank.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.server.Node;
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

/** Every connection: which have input to run, which have replies to send, and which are closing. */
public final class Clients {
    private final Node node;
    private final ClientLimits limits;
    private final Map<Long, Client> byId = new LinkedHashMap<>();
    private final Queue<Connection> ready = new ArrayDeque<>();
    private final Queue<Connection> flushing = new ArrayDeque<>();
    private final Queue<Client> closing = new ArrayDeque<>();
    private long nextId = 1;

    public Clients(Node node) {
        this.node = node;
        this.limits = new ClientLimits(node);
    }

    /** In the order that they connected. Some may be {@link ClientFlag#CLOSED}, until the turn ends. */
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

    public ClientLimits limits() {
        return limits;
    }

    public LinkHandler accept(Link link) {
        Optional<String> refusal = limits.refusal(link);
        if (refusal.isPresent()) {
            node.statistics().rejectedConnections++;
            link.send(("-" + refusal.get() + "\r\n").getBytes(ISO_8859_1));
            link.closeAfterSending();
            return LinkHandler.DEAF;
        }
        node.statistics().connections++;
        return connect(link, Client.Role.NORMAL);
    }

    /** A client without a connection, whose replies its owner reads from its buffer. End it with {@link #release}. */
    public Client createInternal(Client.Role role) {
        return new Client(node, nextId++, role);
    }

    public void release(Client client) {
        client.set(ClientFlag.CLOSED, true);
        if (client.suspension() != null) {
            client.suspension().abandon();
        }
        node.resetClient(client);
        client.releaseBuffers();
    }

    public boolean hasInput() {
        return !ready.isEmpty();
    }

    public boolean hasWork() {
        return hasInput() || !closing.isEmpty();
    }

    public Connection connect(Link link, Client.Role role) {
        Client client = createInternal(role);
        Connection connection = new Connection(node, client, link);
        client.connect(connection);
        byId.put(client.id(), client);
        node.access().connected(client);
        return connection;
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

    /** Gives each connection that is ready now one go. */
    public void runReady(InputProcessor processor) {
        for (int left = ready.size(); left > 0 && !ready.isEmpty(); left--) {
            Connection connection = ready.remove();
            connection.leaveReadyQueue();
            if (!connection.client().has(ClientFlag.CLOSED) && !connection.isParsing()) {
                processor.process(connection);
            }
        }
    }

    /** The one point where replies leave. */
    public void flush(ReplyBarrier release) {
        for (int left = flushing.size(); left > 0; left--) {
            Connection connection = flushing.remove();
            Client client = connection.client();
            if (client.has(ClientFlag.CLOSED)) {
                continue;
            }
            if (client.isExecuting() || connection.flush(release)) {
                flushing.add(connection);
            } else if (client.has(ClientFlag.CLOSE_AFTER_REPLY)) {
                connection.link().closeAfterSending();
                client.set(ClientFlag.CLOSED, true);
                closing.add(client);
            }
            limits.checkOutput(client);
        }
    }

    /** Ends, with an error, the connections whose writes cannot be acknowledged, and lets the others' replies go. */
    public void failUnsafeWrites(long safePosition, String error) {
        for (Connection connection : List.copyOf(flushing)) {
            connection.abandonHolds(safePosition, error);
        }
    }

    /**
     * Ends, with an error, the connections whose replies wait for more than this offset, or, if there are {@code newWrites},
     * are about to. Returns how many there were.
     */
    public int failUncommitted(long committedOffset, boolean newWrites, String error) {
        int count = 0;
        for (Client client : byId.values()) {
            Connection connection = client.connection();
            if (connection != null && connection.abandonUncommitted(committedOffset, newWrites, error)) {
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
