package dev.redshank.feature.replication;

import dev.redshank.engine.Client;
import dev.redshank.engine.Connection;
import dev.redshank.engine.OutputLimits;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Link;
import dev.redshank.server.Node;
import dev.redshank.server.os.HostMemory;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects replication to the clients and the data of this node. */
public final class ReplicationRole implements ReplicationHost {
    /** Without maxmemory, the share of the machine's memory up to which two copies of the data may be held. */
    private static final double SPARE_MEMORY_SHARE = 0.6;

    private final Node node;
    private @Nullable Client primary;
    private Consumer<Boolean> failoverListener = _ -> {};

    public ReplicationRole(Node node) {
        this.node = node;
    }

    public void onFailoverSettled(Consumer<Boolean> listener) {
        failoverListener = listener;
    }

    /** Replication hears of a link that has closed, whichever side closed it. */
    public void clientClosed(Client client) {
        Upstream upstream = node.replication().upstream();
        if (client.equals(primary) && upstream != null) {
            upstream.disconnect("the link closed");
        }
        if (client.replication().replica != null) {
            node.log().notice("Replica " + client.replication().replica.address() + " has gone");
            client.replication().replica.detach();
        }
    }

    @Override
    public Session follow(Link link, Slice alreadyRead, int database) {
        Connection connection = node.clients().connect(link, Client.Role.PRIMARY);
        Client client = connection.client();
        primary = client;
        client.select(node.keyspace().database(database));
        link.handOver(connection);
        connection.received(alreadyRead);
        return () -> {
            primary = null;
            client.close();
        };
    }

    @Override
    public int port() {
        return node.settings().clientPort(node.settings().tls.replication.get());
    }

    @Override
    public Optional<String> clusterNodeId() {
        return node.cluster().topology().map(topology -> topology.myself().id().text());
    }

    @Override
    public String dataGeneration() {
        return node.cluster()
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
        return node.settings().server.isCluster() || node.replication().isReplica()
                ? Long.MAX_VALUE
                : node.persistence().aof().writtenStreamOffset();
    }

    @Override
    public void historyBroken() {
        node.commits().reset();
        node.cluster().historyBroken();
    }

    @Override
    public long replicaBufferBytes() {
        OutputLimits.Limit limit = node.settings().server.outputLimits.get().replica();
        long hard = limit.hardBytes();
        long soft = limit.softBytes();
        long lower = hard == 0 || soft == 0 ? hard + soft : Math.min(hard, soft);
        if (node.settings().replication.spillBytes.get() > 0) {
            lower = Math.min(lower, node.memoryLimit().replicaRoomBytes());
        }
        // What the backlog holds anyway costs nothing more.
        return lower == 0
                ? 0
                : Math.max(lower, node.settings().replication.backlogBytes.get());
    }

    @Override
    public boolean writesArePaused() {
        return node.pauses().writesArePaused();
    }

    @Override
    public boolean mayConnect() {
        return node.cluster().mayConnectToPrimary();
    }

    @Override
    public boolean hasSpareMemory() {
        long limit = node.settings().store.maxmemory.get();
        Allocator allocator = node.keyspace().storage().allocator();
        return allocator.usedBytes() + allocator.compactor().reclaimableBytes()
                < (limit > 0 ? (double) limit : HostMemory.availableBytes() * SPARE_MEMORY_SHARE);
    }

    @Override
    public void beforeDataReplaced() {
        node.commits().reset();
        node.persistence().aof().stop();
        node.tracking().invalidateAll();
    }

    @Override
    public void afterDataReplaced(boolean complete) {
        node.persistence().aof().restart();
        node.cluster().dataReplaced();
        if (complete && node.persistence().rdb().hasRules()) {
            node.persistence().rdb().saveInBackground();
        }
    }

    @Override
    public void roleChanged() {
        node.restoreExpiryMode();
        if (node.replication().isReplica()) {
            node.clients().limits().closePrimaryPort();
            node.cluster().releaseBlockedClients();
            node.suspensions().releaseForDemotion();
        }
    }

    @Override
    public void failoverSettled(boolean accepted) {
        failoverListener.accept(accepted);
    }

    @Override
    public long fsyncedOffset() {
        return node.persistence().aof().syncedStreamOffset();
    }

    public void heardFrom(Client client, int bytes) {
        if (client.role() == Client.Role.NORMAL) {
            return;
        }
        Upstream upstream = node.replication().upstream();
        if (client.replication().replica != null) {
            client.replication().replica.heardFrom();
        } else if (upstream != null) {
            upstream.heardFromPrimary(bytes);
        }
    }
}
