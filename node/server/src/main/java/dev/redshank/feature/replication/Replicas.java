package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Snapshots;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Text;
import dev.redshank.platform.Link;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The replicas that follow this node. Their number is bounded by maxclients. */
public final class Replicas {
    private static final long MAX_LINK_WINDOW_BYTES = 1024 * 1024;
    private static final long ALL_LINK_WINDOWS_BYTES = 8 * MAX_LINK_WINDOW_BYTES;

    private final Dataset dataset;
    private final Snapshots snapshots;
    private final WriteLog writeLog;
    private final History history;
    private final ReplicationSettings settings;
    private final RandomGenerator random;
    private final Buffer sendBuffer;
    private List<Replica> all = List.of();
    private @Nullable FullSync latestSync;
    private long fullSyncs;
    private long partialSyncs;
    private long refusedPartialSyncs;
    private long sentBytes;

    Replicas(
            Dataset dataset,
            Snapshots snapshots,
            WriteLog writeLog,
            History history,
            ReplicationSettings settings,
            RandomGenerator random) {
        this.random = random;
        this.dataset = dataset;
        this.snapshots = snapshots;
        this.writeLog = writeLog;
        this.history = history;
        this.settings = settings;
        this.sendBuffer = new Buffer(dataset.allocator());
    }

    public List<Replica> all() {
        return all;
    }

    public int countOnline(Predicate<Replica> condition) {
        int count = 0;
        for (int i = 0; i < all.size(); i++) {
            count += all.get(i).state() == Replica.State.ONLINE && condition.test(all.get(i)) ? 1 : 0;
        }
        return count;
    }

    /** Counts the replicas whose lag is within min-replicas-max-lag. */
    public int countHealthy() {
        return countOnline(replica -> replica.lagSeconds() <= settings.minReplicasMaxLagSeconds.get());
    }

    public void describeStatistics(BiConsumer<String, Object> field) {
        field.accept("total_net_repl_output_bytes", sentBytes);
        field.accept("sync_full", fullSyncs);
        field.accept("sync_partial_ok", partialSyncs);
        field.accept("sync_partial_err", refusedPartialSyncs);
    }

    public void resetStatistics() {
        fullSyncs = 0;
        partialSyncs = 0;
        refusedPartialSyncs = 0;
        sentBytes = 0;
    }

    Replica accept(Link link, ReplicaOptions options, Optional<SyncPoint> wanted, Runnable closer) {
        Replica replica = new Replica(this, dataset, link, options, wanted.isPresent(), closer);
        all = Stream.concat(all.stream(), Stream.of(replica)).toList();
        if (wanted.isPresent()
                && history.canContinue(wanted.get().id(), wanted.get().offset())) {
            partialSyncs++;
            dataset.log()
                    .notice("Replica " + replica.address() + " continues from offset "
                            + wanted.get().offset());
            replica.continueFrom(wanted.get().offset(), history.id());
        } else {
            fullSyncs++;
            refusedPartialSyncs += wanted.isPresent() && !wanted.get().id().equals("?") ? 1 : 0;
            maybeStartFullSync();
        }
        return replica;
    }

    void remove(Replica replica) {
        all = all.stream().filter(other -> !other.equals(replica)).toList();
    }

    void dropAll(String why) {
        all.forEach(replica -> replica.drop(why));
    }

    List<Replica> awaitingSnapshot() {
        return all.stream().filter(Replica::awaitsSnapshot).toList();
    }

    /** How many bytes may wait in each replica's link. They are a copy for that replica alone, unlike the backlog. */
    long linkWindowBytes() {
        return Math.min(MAX_LINK_WINDOW_BYTES, ALL_LINK_WINDOWS_BYTES / Math.max(1, all.size()));
    }

    Buffer sendBuffer() {
        return sendBuffer;
    }

    void countSent(int bytes) {
        sentBytes += bytes;
    }

    /** Sends the stream on, and frees what neither a replica nor repl-backlog-size needs. */
    void pump(long sendableOffset, long memoryLimitBytes) {
        List<Replica> current = all;
        long keepFrom = history.offset() - settings.backlogBytes.get();
        for (int i = 0; i < current.size(); i++) {
            Replica replica = current.get(i);
            replica.pump(history, sendableOffset, memoryLimitBytes, settings.spillBytes.get());
            keepFrom = replica.isAttached() ? Math.min(keepFrom, replica.neededOffset()) : keepFrom;
        }
        history.backlog().trimTo(keepFrom);
    }

    void maybeStartFullSync() {
        List<Replica> waiting = awaitingSnapshot();
        if (waiting.isEmpty() || (latestSync != null && snapshots.isWaiting(latestSync))) {
            return;
        }
        boolean diskless = settings.disklessSync.get();
        int enough = settings.disklessSyncMaxReplicas.get();
        long waitedMs = dataset.clock().elapsedMs() - waiting.getFirst().attachedMs();
        if (!diskless
                || waitedMs >= settings.disklessSyncDelaySeconds.get() * 1000L
                || (enough > 0 && waiting.size() >= enough)) {
            latestSync = new FullSync(this, dataset, history, writeLog, diskless, RandomId.next(random));
            snapshots.request(latestSync);
        }
    }

    void describe(BiConsumer<String, Object> field) {
        field.accept("connected_slaves", all.size());
        // Valkey counts the replicas between the two connections of its own kind of full sync, which is never used
        // here.
        field.accept("replicas_waiting_psync", 0);
        if (settings.minReplicas.get() > 0 && settings.minReplicasMaxLagSeconds.get() > 0) {
            field.accept("min_slaves_good_slaves", countHealthy());
        }
        for (int i = 0; i < all.size(); i++) {
            Replica replica = all.get(i);
            field.accept(
                    "slave" + i,
                    "ip=" + replica.address().host() + ",port="
                            + replica.address().port() + ",state="
                            + Text.lowerCase(replica.state().name()) + ",offset=" + replica.ackedOffset() + ",lag="
                            + replica.lagSeconds());
        }
    }
}
