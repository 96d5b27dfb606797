package dev.redshank.transfer.backup;

import dev.redshank.rdb.RdbVisitor;
import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.Layout;
import dev.redshank.transfer.net.Link;
import dev.redshank.transfer.net.Member;
import dev.redshank.transfer.net.Position;
import dev.redshank.transfer.net.Sync;
import dev.redshank.transfer.report.Failure;
import dev.redshank.transfer.report.Progress;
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
    private final Set<Address> failedReplicas;
    private final Progress progress;
    private final Link primary;
    private final BitSet settled = Member.allSlots();
    private @Nullable Map<Integer, String> migrating;
    private List<Member> replicas = List.of();
    private @Nullable Link stream;

    /** Replicas that fail are added to the set, and are not used again. */
    ShardSnapshot(Deployment source, Address address, Set<Address> failedReplicas, Progress progress)
            throws IOException {
        this.source = source;
        this.failedReplicas = failedReplicas;
        this.progress = progress;
        this.primary = source.endpoint().open(address);
    }

    BitSet settled() {
        return settled;
    }

    /** The slots that were migrating at every observation, each with the id of its target. */
    Map<Integer, String> migrating() {
        return Objects.requireNonNull(migrating);
    }

    Address node() {
        return Objects.requireNonNull(stream).address();
    }

    boolean isFromReplica() {
        return !node().equals(primary.address());
    }

    void observe() throws IOException {
        progress.checkCancelled();
        Layout layout = source.layoutSeenBy(primary);
        Member myself = layout.myself();
        if (myself.primaryId() != null) {
            throw new IOException(primary.address() + " is no longer a primary");
        }
        settled.and(myself.slots());
        myself.migrating().keySet().forEach(settled::clear);
        if (migrating == null) {
            migrating = new HashMap<>(myself.migrating());
        }
        migrating.entrySet().retainAll(myself.migrating().entrySet());
        migrating.keySet().removeIf(slot -> !myself.slots().get(slot));
        replicas = layout.replicasOf(myself);
    }

    /** Starts the snapshot, on a replica if possible. Call {@link #observe} first. */
    void begin() throws IOException {
        for (Member replica : replicas) {
            try {
                if (!failedReplicas.contains(replica.address())) {
                    beginAt(replica.address());
                    return;
                }
            } catch (IOException | Failure e) {
                progress.checkCancelled();
                failedReplicas.add(replica.address());
                progress.note("not using the replica " + replica.address() + ": " + Failure.describe(e));
            }
        }
        beginAt(primary.address());
    }

    void read(RdbVisitor visitor) throws IOException {
        try {
            Sync.readSnapshot(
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

    private void beginAt(Address node) throws IOException {
        closeStream();
        Position before = primary.info("replication").position();
        Link link = source.endpoint().open(node);
        stream = link;
        long deadline = System.nanoTime() + REPLICA_CATCH_UP.toNanos();
        while (isFromReplica() && !link.info("replication").position().hasReached(before)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("it is more than " + REPLICA_CATCH_UP.toSeconds() + " s behind its primary");
            }
            progress.pause(Duration.ofMillis(20));
        }
        Position instant = Sync.snapshot(link, this::observe).position();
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
