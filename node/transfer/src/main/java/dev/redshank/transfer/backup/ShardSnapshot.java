package dev.redshank.transfer.backup;

import dev.redshank.rdb.RdbVisitor;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.PsyncReply;
import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.SlotLayout;
import dev.redshank.transfer.net.StreamPosition;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot of one shard, and the slots for which it is complete. The primary is asked about its slots before and
 * after the snapshot's instant, and each second between. A slot is complete if the primary owned it, and was not
 * migrating it, every time.
 */
final class ShardSnapshot implements AutoCloseable {
    private static final Duration REPLICA_CATCH_UP = Duration.ofSeconds(5);

    private final Deployment source;
    private final Set<ServerAddress> failedReplicas;
    private final Progress progress;
    private final RespConnection primary;
    private final BitSet completeSlots = LayoutEntry.allSlots();
    private @Nullable Map<Integer, String> migrating;
    private List<LayoutEntry> replicas = List.of();
    private @Nullable RespConnection stream;

    /** Replicas that fail are added to the set, and are not used again. */
    ShardSnapshot(Deployment source, ServerAddress address, Set<ServerAddress> failedReplicas, Progress progress)
            throws IOException {
        this.source = source;
        this.failedReplicas = failedReplicas;
        this.progress = progress;
        this.primary = source.endpoint().open(address);
    }

    BitSet completeSlots() {
        return completeSlots;
    }

    /** The slots that were migrating at every observation, each with the id of its target. */
    Map<Integer, String> migrating() {
        return Objects.requireNonNull(migrating);
    }

    long usedBytes() throws IOException {
        return primary.info("memory").number("used_memory");
    }

    ServerAddress node() {
        return Objects.requireNonNull(stream).address();
    }

    boolean isFromReplica() {
        return !node().equals(primary.address());
    }

    void observe() throws IOException {
        progress.checkCancelled();
        SlotLayout layout = source.layoutSeenBy(primary);
        LayoutEntry myself = layout.myself();
        if (myself.primaryId() != null) {
            throw new IOException(primary.address() + " is no longer a primary");
        }
        completeSlots.and(myself.slots());
        myself.migrating().keySet().forEach(completeSlots::clear);
        if (migrating == null) {
            migrating = new HashMap<>(myself.migrating());
        }
        migrating.entrySet().retainAll(myself.migrating().entrySet());
        migrating.keySet().removeIf(slot -> !myself.slots().get(slot));
        replicas = layout.replicasOf(myself);
    }

    /** Starts the snapshot, on a replica if possible. Call {@link #observe} first. */
    void begin() throws IOException {
        for (LayoutEntry replica : replicas) {
            try {
                if (!failedReplicas.contains(replica.address())) {
                    beginAt(replica.address());
                    return;
                }
            } catch (IOException | TransferException e) {
                progress.checkCancelled();
                failedReplicas.add(replica.address());
                progress.note("not using the replica " + replica.address() + ": " + TransferException.describe(e));
            }
        }
        beginAt(primary.address());
    }

    void read(RdbVisitor visitor) throws IOException {
        try {
            PsyncReply.readSnapshot(
                    Objects.requireNonNull(stream), visitor, progress::checkCancelled, _ -> progress.checkCancelled());
        } catch (IOException e) {
            if (isFromReplica()) {
                failedReplicas.add(node());
            }
            throw Objects.requireNonNull(stream).broken(e);
        }
    }

    @Override
    public void close() {
        primary.close();
        closeStream();
    }

    private void beginAt(ServerAddress node) throws IOException {
        closeStream();
        StreamPosition before = primary.info("replication").position();
        RespConnection link = source.endpoint().open(node);
        stream = link;
        long deadline = System.nanoTime() + REPLICA_CATCH_UP.toNanos();
        while (isFromReplica() && !link.info("replication").position().hasReached(before)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("it is more than " + REPLICA_CATCH_UP.toSeconds() + " s behind its primary");
            }
            progress.pause(Duration.ofMillis(20));
        }
        StreamPosition instant = PsyncReply.snapshot(link, this::observe).position();
        observe();
        // The server may have sent an older snapshot that it was making anyway, or have changed its replication id.
        if (instant.offset() < before.offset()
                || !primary.info("replication").position().hasReached(instant)) {
            throw new IOException(node + " offered a snapshot that is not of the present");
        }
    }

    private void closeStream() {
        if (stream != null) {
            stream.close();
        }
    }
}
