package dev.redshank.feature.replication;

import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Connection;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.StreamListener;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Link;
import dev.redshank.store.Keyspace;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects replication to the clients, the AOF and the cluster of this node. */
public final class ReplicationRole implements ReplicationHost {

    private final LateBound<Replication> replication;
    private final LateBound<ReplicationPolicy> policy;
    private final ServerSettings serverSettings;
    private final AppendOnlyFile aof;
    private final Keyspace keyspace;
    private final Clients clients;
    private final Pauses pauses;
    private final Log log;
    private @Nullable Client primary;
    private Consumer<Boolean> failoverListener = _ -> {};

    public ReplicationRole(
            LateBound<Replication> replication,
            LateBound<ReplicationPolicy> policy,
            ServerSettings serverSettings,
            AppendOnlyFile aof,
            Keyspace keyspace,
            Clients clients,
            Pauses pauses,
            Log log) {
        this.replication = replication;
        this.policy = policy;
        this.serverSettings = serverSettings;
        this.aof = aof;
        this.keyspace = keyspace;
        this.clients = clients;
        this.pauses = pauses;
        this.log = log;
    }

    public void onFailoverSettled(Consumer<Boolean> listener) {
        failoverListener = listener;
    }

    /** Tells replication that a client has closed, in case it was the primary or a replica. */
    public void clientClosed(Client client) {
        Upstream upstream = replication.get().upstream();
        if (client.equals(primary) && upstream != null) {
            upstream.disconnect("the link closed");
        }
        Replica replica = ReplicaState.of(client).replica;
        if (replica != null) {
            log.notice("Replica " + replica.address() + " has gone");
            replica.detach();
        }
    }

    @Override
    public Session follow(Link link, Slice alreadyRead, int database) {
        Connection connection = clients.connect(link, Client.Role.PRIMARY);
        Client client = connection.client();
        primary = client;
        client.select(keyspace.database(database));
        connection.listenWith(new PrimaryStream());
        link.handOver(connection);
        connection.received(alreadyRead);
        return new Session() {
            @Override
            public long unappliedBytes() {
                return (long) connection.inputBytes() + client.transaction().bytes();
            }

            @Override
            public void close() {
                primary = null;
                client.close();
            }
        };
    }

    @Override
    public int port() {
        return serverSettings.clientPort(serverSettings.tls.replication.get());
    }

    @Override
    public Optional<String> clusterNodeId() {
        return policy.get().topology().map(topology -> topology.myself().id().text());
    }

    @Override
    public String dataGeneration() {
        return policy.get()
                .topology()
                .map(topology -> topology.myself().id() + "-" + topology.dataGeneration())
                .orElse(STANDALONE);
    }

    /**
     * Outside a cluster nothing promotes a replica that has more than its restarted primary, and it would refuse that
     * primary's data. So there a replica gets a write only once the AOF has it.
     */
    @Override
    public long sendableOffset() {
        return serverSettings.isCluster() || replication.get().isReplica() ? Long.MAX_VALUE : aof.writtenStreamOffset();
    }

    @Override
    public boolean writesArePaused() {
        return pauses.writesArePaused();
    }

    @Override
    public boolean mayConnect() {
        return policy.get().mayConnectToPrimary();
    }

    @Override
    public void failoverSettled(boolean accepted) {
        failoverListener.accept(accepted);
    }

    @Override
    public long fsyncedOffset() {
        return aof.syncedStreamOffset();
    }

    private final class PrimaryStream implements StreamListener {
        @Override
        public void received(int bytes) {
            Upstream upstream = replication.get().upstream();
            if (upstream != null) {
                upstream.heardFromPrimary(bytes);
            }
        }

        @Override
        public void applied(Slice commands, int database) {
            replication.get().applied(commands, database);
        }
    }
}
