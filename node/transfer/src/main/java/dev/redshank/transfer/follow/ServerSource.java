package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.net.ServerInfo;
import dev.redshank.transfer.net.StreamPosition;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A standalone server. It remembers the server's primary and replicas, since one of them goes on after a failover. */
final class ServerSource implements Source {
    /**
     * A replica is remembered this long: one that is reconnecting may still be promoted, but one that left long ago has
     * other data.
     */
    private static final long REMEMBERED_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final Map<ServerAddress, Long> knownNodes = new LinkedHashMap<>();
    private final ServerConnector endpoint;
    private final QueryConnections queries;
    private ServerAddress current;

    ServerSource(ServerConnector endpoint) {
        this.endpoint = endpoint;
        this.queries = new QueryConnections(endpoint);
        this.current = endpoint.address();
    }

    @Override
    public ServerConnector endpoint() {
        return endpoint;
    }

    @Override
    public BitSet slots() {
        return LayoutEntry.allSlots();
    }

    @Override
    public Head head(String history) throws IOException {
        ServerInfo info = find(history);
        current = info.from();
        long now = System.nanoTime();
        info.replicas().forEach(replica -> knownNodes.put(replica, now));
        knownNodes.put(info.primary(), now);
        knownNodes.values().removeIf(seen -> now - seen > REMEMBERED_NANOS);
        return new Head(current, info.isPrimary() ? info.position() : headOfPrimary(info));
    }

    @Override
    public void close() {
        queries.close();
    }

    @Override
    public String toString() {
        return endpoint.toString();
    }

    /**
     * Finds the node to follow. It prefers one with the known replication id, so that a primary that restarted empty
     * does not win over its replica.
     */
    private ServerInfo find(String history) throws IOException {
        List<ServerAddress> candidates = Stream.concat(
                        Stream.of(current, endpoint.address()), knownNodes.keySet().stream())
                .distinct()
                .toList();
        IOException fault = null;
        ServerInfo unrelated = null;
        boolean historyExists = false;
        for (ServerAddress candidate : candidates) {
            try {
                ServerInfo info = queries.replication(candidate);
                boolean related = history.isEmpty()
                        || history.equals(info.text("master_replid"))
                        || history.equals(info.text("master_replid2"));
                if (related && info.isCurrent()) {
                    return info;
                }
                historyExists |= related;
                if (unrelated == null
                        && info.isCurrent()
                        && (candidate.equals(current) || candidate.equals(endpoint.address()))) {
                    unrelated = info;
                }
            } catch (IOException e) {
                fault = fault == null ? e : fault;
            } catch (TransferException e) {
                if (candidate.equals(current)) {
                    throw e;
                }
            }
        }
        if (unrelated != null && !historyExists) {
            return unrelated;
        }
        throw fault != null ? fault : new IOException(current + " has no link to its primary");
    }

    /** The primary's position if it can be reached, since the replica that is being followed may itself be behind. */
    private StreamPosition headOfPrimary(ServerInfo replica) throws IOException {
        try {
            StreamPosition primary = queries.replication(replica.primary()).position();
            return primary.hasReached(replica.position()) ? primary : replica.position();
        } catch (IOException | TransferException _) {
            return replica.position();
        }
    }
}
