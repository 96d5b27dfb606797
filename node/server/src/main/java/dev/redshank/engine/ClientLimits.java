package dev.redshank.engine;

import dev.redshank.memory.Buffer;
import dev.redshank.platform.Link;
import dev.redshank.server.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Decides which connections are refused, and which are closed for holding too much or idling too long. */
public final class ClientLimits {
    private static final long MAX_UNAUTHENTICATED_INPUT_BYTES = 1024 * 1024;
    private static final OutputLimits.Limit UNAUTHENTICATED_OUTPUT = new OutputLimits.Limit(1024 * 1024, 0, 0);
    private static final String PROTECTED_MODE = "DENIED Redis is running in protected mode because protected mode is"
            + " enabled and no password is set for the default user, so it accepts connections only from its own host."
            + " Set a password (requirepass or an ACL user), or, if no stranger can reach this port, set protected-mode"
            + " to no.";

    private final Node node;
    private final ServerSettings settings;

    ClientLimits(Node node) {
        this.node = node;
        this.settings = node.settings().server;
    }

    Optional<String> refusal(Link link) {
        if (node.clients().count() >= settings.maxClients.get()) {
            return Optional.of("ERR max number of clients reached");
        }
        if (isForPrimary(link) && node.replication().isReplica()) {
            return Optional.of("READONLY This port serves only while the node is a primary");
        }
        boolean exposed = settings.protectedMode.get()
                && node.access().needsNoPassword()
                && !link.remote().isLocal();
        return exposed ? Optional.of(PROTECTED_MODE) : Optional.empty();
    }

    /** A client that knows nothing of replicas would stay for ever. This way it dials again, and finds the new primary. */
    public void closePrimaryPort() {
        for (Client client : node.clients().all()) {
            Connection connection = client.connection();
            if (connection != null && isForPrimary(connection.link())) {
                client.close();
            }
        }
    }

    private boolean isForPrimary(Link link) {
        return settings.primaryPort.get() != 0 && link.local().port() == settings.primaryPort.get();
    }

    /** Closes the client instead, if it would hold too much input. */
    boolean admitsInput(Client client, int moreBytes) {
        long held = (long) Objects.requireNonNull(client.connection()).inputBytes()
                + client.transaction().bytes()
                + moreBytes;
        long limit = client.role() == Client.Role.PRIMARY ? Buffer.MAX_BYTES : settings.queryBufferBytes.get();
        if (client.role() == Client.Role.NORMAL && !node.memoryLimit().process().hasRoomFor(held)) {
            node.statistics().evictedClients++;
            close(client, "its input does not fit in the memory that the container or machine has left");
            return false;
        }
        if (held <= limit && (held <= MAX_UNAUTHENTICATED_INPUT_BYTES || node.isAuthenticated(client))) {
            return true;
        }
        node.statistics().queryBufferDisconnections++;
        close(client, "its input is over client-query-buffer-limit");
        return false;
    }

    /** The most that may pile up between two flushes. */
    long replyBufferBytes(Client client) {
        long hard = limitOf(client).hardBytes();
        long room = node.memoryLimit().process().roomBytes();
        return client.mustBeObeyed() ? Buffer.MAX_BYTES : hard == 0 ? room : Math.min(hard, room);
    }

    void checkOutput(Client client) {
        Connection connection = client.connection();
        OutputLimits.Limit limit = limitOf(client);
        // A replica's stream is bounded where it is kept, in the backlog.
        if (connection == null || client.role() != Client.Role.NORMAL) {
            return;
        }
        long bytes = connection.outputBytes();
        boolean overSoft = limit.softBytes() > 0 && bytes >= limit.softBytes();
        if ((limit.hardBytes() > 0 && bytes >= limit.hardBytes())
                || !node.memoryLimit().process().hasRoomFor(bytes)
                || connection.timeOverSoftLimitMs(overSoft, node.clock().elapsedMs()) > limit.softSeconds() * 1000) {
            closeForOutput(client);
        }
    }

    void closeForOutput(Client client) {
        if (!client.has(ClientFlag.CLOSED)) {
            node.statistics().outputBufferDisconnections++;
            close(client, "its replies are over client-output-buffer-limit, or over the memory that is left");
        }
    }

    public void tick() {
        long idleLimitMs = settings.idleTimeoutSeconds.get() * 1000L;
        long memoryBytes = 0;
        for (Client client : node.clients().all()) {
            checkOutput(client);
            memoryBytes += evictableBytes(client);
            if (idleLimitMs > 0
                    && mayIdleOut(client)
                    && node.clock().elapsedMs() - client.identity().lastActiveMs > idleLimitMs) {
                client.close();
            }
        }
        evictClients(memoryBytes);
    }

    private void evictClients(long usedBytes) {
        long limit = settings.clientMemoryBytes(node.settings().store.maxmemory.get());
        if (limit == 0 || usedBytes <= limit) {
            return;
        }
        List<Client> largestFirst = new ArrayList<>(node.clients().all());
        largestFirst.sort(Comparator.comparingLong(ClientLimits::evictableBytes).reversed());
        long left = usedBytes;
        for (int i = 0; left > limit; i++) {
            left -= evictableBytes(largestFirst.get(i));
            node.statistics().evictedClients++;
            close(largestFirst.get(i), "clients hold more than maxmemory-clients");
        }
    }

    private static long evictableBytes(Client client) {
        boolean evictable = client.role() == Client.Role.NORMAL
                && !client.has(ClientFlag.NO_EVICT)
                && !client.has(ClientFlag.CLOSED);
        return evictable ? Objects.requireNonNull(client.connection()).memoryBytes() : 0;
    }

    private static boolean mayIdleOut(Client client) {
        return client.role() == Client.Role.NORMAL
                && client.suspension() == null
                && !client.has(ClientFlag.POSTPONED)
                && !client.has(ClientFlag.MONITOR)
                && !client.subscriptions().isSubscribed();
    }

    private OutputLimits.Limit limitOf(Client client) {
        OutputLimits limits = settings.outputLimits.get();
        if (!node.isAuthenticated(client)) {
            return UNAUTHENTICATED_OUTPUT;
        }
        return client.subscriptions().isSubscribed() ? limits.pubsub() : limits.normal();
    }

    private void close(Client client, String why) {
        node.log().warning("Closing client " + client.id() + " at " + client.remoteAddress() + ": " + why);
        client.close();
    }
}
