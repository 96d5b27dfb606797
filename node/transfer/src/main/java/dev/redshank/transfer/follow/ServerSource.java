package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Endpoint;
import dev.redshank.transfer.net.Member;
import dev.redshank.transfer.net.Position;
import dev.redshank.transfer.net.ServerInfo;
import dev.redshank.transfer.report.Failure;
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

    private final Map<Address, Long> relatives = new LinkedHashMap<>();
    private final Endpoint endpoint;
    private final Questions questions;
    private Address current;

    ServerSource(Endpoint endpoint) {
        this.endpoint = endpoint;
        this.questions = new Questions(endpoint);
        this.current = endpoint.address();
    }

    @Override
    public Endpoint endpoint() {
        return endpoint;
    }

    @Override
    public BitSet slots() {
        return Member.allSlots();
    }

    @Override
    public Head head(String history) throws IOException {
        ServerInfo info = find(history);
        current = info.from();
        long now = System.nanoTime();
        info.replicas().forEach(replica -> relatives.put(replica, now));
        relatives.put(info.primary(), now);
        relatives.values().removeIf(seen -> now - seen > REMEMBERED_NANOS);
        return new Head(current, info.isPrimary() ? info.position() : headOfPrimary(info));
    }

    @Override
    public void close() {
        questions.close();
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
        List<Address> candidates = Stream.concat(Stream.of(current, endpoint.address()), relatives.keySet().stream())
                .distinct()
                .toList();
        IOException fault = null;
        ServerInfo stranger = null;
        boolean historyLives = false;
        for (Address candidate : candidates) {
            try {
                ServerInfo info = questions.replication(candidate);
                boolean related = history.isEmpty()
                        || history.equals(info.text("master_replid"))
                        || history.equals(info.text("master_replid2"));
                if (related && info.isCurrent()) {
                    return info;
                }
                historyLives |= related;
                if (stranger == null
                        && info.isCurrent()
                        && (candidate.equals(current) || candidate.equals(endpoint.address()))) {
                    stranger = info;
                }
            } catch (IOException e) {
                fault = fault == null ? e : fault;
            } catch (Failure e) {
                if (candidate.equals(current)) {
                    throw e;
                }
            }
        }
        if (stranger != null && !historyLives) {
            return stranger;
        }
        throw fault != null ? fault : new IOException(current + " has no link to its primary");
    }

    /** The primary's position if it can be reached, since the replica that is being followed may itself be behind. */
    private Position headOfPrimary(ServerInfo replica) throws IOException {
        try {
            Position primary = questions.replication(replica.primary()).position();
            return primary.hasReached(replica.position()) ? primary : replica.position();
        } catch (IOException | Failure _) {
            return replica.position();
        }
    }
}
