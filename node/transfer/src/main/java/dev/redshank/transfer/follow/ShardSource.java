package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.net.StreamPosition;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;

/** One shard of a cluster, with the slots that it had when the copy began. */
final class ShardSource implements Source {
    private final Deployment cluster;
    private final BitSet slots;
    private final QueryConnections queries;
    private ServerAddress primary;

    private ShardSource(Deployment cluster, LayoutEntry primary) {
        this.cluster = cluster;
        this.slots = primary.slots();
        this.queries = new QueryConnections(cluster.endpoint());
        this.primary = primary.address();
    }

    static List<Source> allOf(Deployment cluster) throws IOException {
        return cluster.layout().requireAllSlots().primaries().stream()
                .<Source>map(primary -> new ShardSource(cluster, primary))
                .toList();
    }

    @Override
    public ServerConnector endpoint() {
        return cluster.endpoint();
    }

    @Override
    public BitSet slots() {
        return slots;
    }

    /**
     * Restarts the import if slots migrate, because a migrating key leaves one stream and enters another, in no known
     * order.
     */
    @Override
    public Head head(String history) throws IOException {
        try {
            StreamPosition position = queries.replication(primary).position();
            LayoutEntry myself = queries.ask(primary, cluster::layoutSeenBy).myself();
            if (myself.slots().isEmpty()) {
                throw new IOException(primary + " no longer serves " + this);
            }
            if (!myself.slots().equals(slots) || !myself.migrating().isEmpty()) {
                throw new RestartImportException("the source is moving slots of " + primary);
            }
            return new Head(primary, position);
        } catch (IOException e) {
            primary = cluster.layout().ownerOf(slots.nextSetBit(0)).address();
            throw e;
        }
    }

    @Override
    public void close() {
        queries.close();
    }

    @Override
    public String toString() {
        return "the shard of slot " + slots.nextSetBit(0);
    }
}
