package dev.redshank.engine;

import dev.redshank.log.Log;
import dev.redshank.memory.Buffer;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Link;
import dev.redshank.store.StoreSettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Enforces maxclients, protected mode, the query and output buffer limits, maxmemory-clients and the idle timeout. */
public final class ClientLimits {
    /** The clients may hold this much together however short memory is. */
    private static final long MIN_TOTAL_BYTES = 16L * 1024 * 1024;

    private static final long MAX_UNAUTHENTICATED_INPUT_BYTES = 1024 * 1024;
    private static final OutputLimits.Limit UNAUTHENTICATED_OUTPUT = new OutputLimits.Limit(1024 * 1024, 0, 0);
    private static final String PROTECTED_MODE = "DENIED Redis is running in protected mode because protected mode is"
            + " enabled and no password is set for the default user, so it accepts connections only from its own host."
            + " Set a password (requirepass or an ACL user), or, if no stranger can reach this port, set protected-mode"
            + " to no.";

    private final StoreSettings storeSettings;
    private final MemoryHeadroom headroom;
    private final LateBound<Authorizer> authorizer;
    private final Statistics statistics;
    private final Log log;
    private final Clock clock;
    private final ServerSettings settings;

    public ClientLimits(
            ServerSettings settings,
            StoreSettings storeSettings,
            MemoryHeadroom headroom,
            LateBound<Authorizer> authorizer,
            Statistics statistics,
            Log log,
            Clock clock) {
        this.storeSettings = storeSettings;
        this.headroom = headroom;
        this.authorizer = authorizer;
        this.statistics = statistics;
        this.log = log;
        this.clock = clock;
        this.settings = settings;
    }

    Optional<String> refusal(Link link, int connections, boolean isReplica) {
        if (connections >= settings.maxClients.get()) {
            return Optional.of("ERR max number of clients reached");
        }
        if (isForPrimary(link) && isReplica) {
            return Optional.of("READONLY This port serves only while the node is a primary");
        }
        boolean exposed = settings.protectedMode.get()
                && authorizer.get().needsNoPassword()
                && !link.remote().isLocal();
        return exposed ? Optional.of(PROTECTED_MODE) : Optional.empty();
    }

    boolean isForPrimary(Link link) {
        return settings.primaryPort.get() != 0 && link.local().port() == settings.primaryPort.get();
    }

    /** Returns whether the client may buffer this much more input, and closes it if not. */
    boolean admitsInput(Client client, int moreBytes) {
        long held = (long) Objects.requireNonNull(client.connection()).inputBytes()
                + client.transaction().bytes()
                + moreBytes;
        long limit = client.role() == Client.Role.PRIMARY ? Buffer.MAX_BYTES : settings.queryBufferBytes.get();
        if (client.role() == Client.Role.NORMAL && !headroom.hasRoomFor(held)) {
            statistics.evictedClients++;
            close(client, "its input does not fit in the memory that the container or machine has left");
            return false;
        }
        if (held <= limit
                && (held <= MAX_UNAUTHENTICATED_INPUT_BYTES || authorizer.get().isAuthenticated(client))) {
            return true;
        }
        statistics.queryBufferDisconnections++;
        close(client, "its input is over client-query-buffer-limit");
        return false;
    }

    /** The most bytes of replies that the client may buffer between two flushes. */
    long replyBufferBytes(Client client) {
        long hard = limitOf(client).hardBytes();
        long room = headroom.roomBytes();
        return client.mustBeObeyed() ? Buffer.MAX_BYTES : hard == 0 ? room : Math.min(hard, room);
    }

    void checkOutput(Client client) {
        Connection connection = client.connection();
        OutputLimits.Limit limit = limitOf(client);
        // A replica's unsent stream is in the replication backlog, so replication enforces its limit.
        if (connection == null || client.role() != Client.Role.NORMAL) {
            return;
        }
        long bytes = connection.outputBytes();
        boolean overSoft = limit.softBytes() > 0 && bytes >= limit.softBytes();
        if ((limit.hardBytes() > 0 && bytes >= limit.hardBytes())
                || !headroom.hasRoomFor(bytes)
                || connection.timeOverSoftLimitMs(overSoft, clock.elapsedMs()) > limit.softSeconds() * 1000) {
            closeForOutput(client);
        }
    }

    void closeForOutput(Client client) {
        if (!client.has(ClientFlag.CLOSED)) {
            statistics.outputBufferDisconnections++;
            close(client, "its replies are over client-output-buffer-limit, or over the memory that is left");
        }
    }

    public void tick(Collection<Client> clients) {
        long idleLimitMs = settings.idleTimeoutSeconds.get() * 1000L;
        long memoryBytes = 0;
        for (Client client : clients) {
            checkOutput(client);
            memoryBytes += evictableBytes(client);
            if (idleLimitMs > 0
                    && mayTimeOut(client)
                    && clock.elapsedMs() - client.identity().lastActiveMs > idleLimitMs) {
                client.close();
            }
        }
        long limit = settings.clientMemoryBytes(storeSettings.maxmemory.get());
        if (limit > 0 && memoryBytes > limit) {
            evictLargest(clients, memoryBytes - limit, "clients hold more than maxmemory-clients");
        }
    }

    void evictIfMemoryIsShort(Collection<Client> clients, long heldBytes) {
        long missingBytes = heldBytes > MIN_TOTAL_BYTES ? headroom.missingBytes() : 0;
        if (missingBytes > 0) {
            evictLargest(
                    clients,
                    Math.min(missingBytes, heldBytes - MIN_TOTAL_BYTES),
                    "clients hold more memory than the container or machine has left");
        }
    }

    private void evictLargest(Collection<Client> clients, long bytes, String why) {
        List<Client> largestFirst = new ArrayList<>(clients);
        largestFirst.removeIf(client -> evictableBytes(client) == 0);
        largestFirst.sort(Comparator.comparingLong(ClientLimits::evictableBytes).reversed());
        long left = bytes;
        for (int i = 0; left > 0 && i < largestFirst.size(); i++) {
            Client client = largestFirst.get(i);
            left -= evictableBytes(client);
            statistics.evictedClients++;
            close(client, why);
            Objects.requireNonNull(client.connection()).dropBuffers();
        }
    }

    private static long evictableBytes(Client client) {
        boolean evictable = client.role() == Client.Role.NORMAL
                && !client.has(ClientFlag.NO_EVICT)
                && !client.has(ClientFlag.CLOSED);
        return evictable ? Objects.requireNonNull(client.connection()).memoryBytes() : 0;
    }

    private static boolean mayTimeOut(Client client) {
        return client.role() == Client.Role.NORMAL
                && client.suspension() == null
                && !client.has(ClientFlag.POSTPONED)
                && !client.has(ClientFlag.MONITOR)
                && !client.isSubscribed();
    }

    private OutputLimits.Limit limitOf(Client client) {
        OutputLimits limits = settings.outputLimits.get();
        if (!authorizer.get().isAuthenticated(client)) {
            return UNAUTHENTICATED_OUTPUT;
        }
        return client.isSubscribed() ? limits.pubsub() : limits.normal();
    }

    private void close(Client client, String why) {
        log.warning("Closing client " + client.id() + " at " + client.remoteAddress() + ": " + why);
        client.close();
    }
}
