package dev.redshank.feature.replication;

import dev.redshank.engine.LateBound;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.persistence.Snapshots;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.Network;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.resp.Resp;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** This node's role in replication, and the changes between roles. */
public final class Replication {
    /** The Valkey release whose replication stream and snapshots a replica understands. */
    static final String VALKEY_VERSION = "9.0.0";

    private static final long SECOND_MS = 1000;

    private final Dataset dataset;
    private final Loading loading;
    private final WriteLog writeLog;
    private final Network network;
    private final ReplicationSettings settings;
    private final ReplicationHost host;
    private final LateBound<ReplicationListener> listener;
    private final LateBound<ReplicationMemory> memory;
    private final History history;
    private final SyncGuard guard;
    private final Replicas replicas;
    private @Nullable Upstream upstream;
    private boolean started;
    private boolean wantsAcks;
    private long lastSecondMs;
    private long lastPingMs;
    private long lastHadReplicasMs;
    private long seenChanges;
    private long receivedBytes;
    private long promptedOffset = -1;

    public Replication(
            Dataset dataset,
            Loading loading,
            Snapshots snapshots,
            WriteLog writeLog,
            Network network,
            ReplicationSettings settings,
            ReplicationHost host,
            LateBound<ReplicationListener> listener,
            LateBound<ReplicationMemory> memory,
            RandomGenerator random) {
        this.dataset = dataset;
        this.loading = loading;
        this.writeLog = writeLog;
        this.network = network;
        this.settings = settings;
        this.host = host;
        this.listener = listener;
        this.memory = memory;
        this.history = new History(dataset.allocator(), random);
        this.guard = new SyncGuard(history, dataset.keyspace(), settings, host);
        this.replicas = new Replicas(dataset, snapshots, writeLog, history, settings, random);
        settings.protectData.onChange(() -> Optional.ofNullable(upstream).ifPresent(Upstream::retrySoon));
    }

    public History history() {
        return history;
    }

    public SyncGuard guard() {
        return guard;
    }

    public Replicas replicas() {
        return replicas;
    }

    public boolean isReplica() {
        return upstream != null;
    }

    /** A replica leaves eviction to its primary, unless replica-ignore-maxmemory says otherwise. */
    public boolean ignoresMaxmemory() {
        return isReplica() && settings.ignoreMaxmemory.get();
    }

    /** Whether this is a replica that refuses its clients' writes. */
    public boolean isReadOnly() {
        return isReplica() && settings.readOnly.get();
    }

    /** Null on a primary. */
    public @Nullable Upstream upstream() {
        return upstream;
    }

    /**
     * The auxiliary fields for a snapshot that begins now. The next write repeats SELECT, which a node that resumes
     * from the snapshot needs.
     */
    public Map<String, String> auxFieldsForRdb() {
        writeLog.selectAgain();
        return history.auxFields();
    }

    /** The database that the stream has selected. */
    public int streamDatabase() {
        return isReplica() ? history.streamDatabase() : Math.max(0, writeLog.selectedDatabase());
    }

    /** Picks up the history that the loaded file recorded. A replica connects only after this. */
    public void start(RdbMetadata loaded) {
        started = true;
        lastHadReplicasMs = dataset.clock().elapsedMs();
        String id = loaded.aux().getOrDefault("repl-id", "");
        long offset = loaded.number("repl-offset").orElse(-1);
        long database = Math.max(0, loaded.number("repl-stream-db").orElse(0));
        boolean isKnown = RandomId.isValid(id)
                && offset >= 0
                && database < dataset.keyspace().databases().size();
        history.adopt(isKnown ? Optional.of(new SyncPoint(id, offset)) : Optional.empty(), loaded);
        // A different data generation shows that the data was discarded, but only in a file that this node wrote
        // itself.
        boolean isOwnFile =
                host.clusterNodeId().filter(history.generation()::startsWith).isPresent();
        if (!isOwnFile || !isReplica()) {
            guard.onDataAccepted();
        }
        if (!isReplica() && isKnown) {
            // The file may be older than what replicas have seen under that id.
            history.branch(Lineage.Origin.START);
            writeLog.attach(history);
        } else if (!isReplica()) {
            history.changeId();
        }
    }

    /** Becomes a replica of this primary. The present data stays until the primary's has arrived. */
    public void replicateFrom(Endpoint primary) {
        replicateFrom(primary, false);
    }

    /** With a request for failover, the target promotes itself when asked for the stream. */
    public void replicateFrom(Endpoint primary, boolean requestFailover) {
        if (upstream != null) {
            upstream.close();
        }
        writeLog.commit();
        writeLog.detach(history);
        upstream = new Upstream(this, dataset, host, primary, requestFailover);
        settings.replicaOf.set(Optional.of(primary));
        dataset.log().notice("Now a replica of " + primary);
        listener.get().roleChanged();
        dataset.loop().post(this::tick);
    }

    /** A promotion is forced if an administrator or a Sentinel ordered it, and not if a cluster election did. */
    public void becomePrimary(boolean forced) {
        if (upstream == null) {
            return;
        }
        upstream.close();
        upstream = null;
        settings.replicaOf.set(Optional.empty());
        history.branch(forced ? Lineage.Origin.COMMAND : Lineage.Origin.ELECTION);
        guard.onPromoted();
        if (history.isRecording()) {
            writeLog.attach(history);
        }
        replicas.dropAll("it must learn the new replication id");
        lastHadReplicasMs = dataset.clock().elapsedMs();
        dataset.log().notice("Now a primary");
        listener.get().roleChanged();
    }

    /** Promotes this replica on an administrator's word. Throws {@link dev.redshank.resp.ErrorReply} if it lacks writes. */
    void promote() {
        guard.checkMayBePromoted();
        becomePrimary(true);
    }

    /** The data changed outside the stream, so nobody may continue from the current offset. */
    public void breakHistory() {
        replicas.dropAll("this node's data is being replaced");
        writeLog.detach(history);
        guard.beforeCommandReplacesData();
        history.forget();
        listener.get().historyBroken();
        if (upstream != null) {
            upstream.disconnect("this node's data was replaced");
        }
    }

    /** Takes on a replica, which names no point if it used SYNC. The closer ends the replica's connection. */
    public Replica accept(Link link, ReplicaOptions options, Optional<SyncPoint> wanted, Runnable closer) {
        if (!history.isRecording()) {
            history.startRecording(dataset.keyspace().size() > 0);
            guard.onDataAccepted();
            writeLog.attach(history);
        }
        return replicas.accept(link, options, wanted, closer);
    }

    /** The primary's session has run these bytes, which are whole commands or transactions. */
    public void applied(Slice bytes, int database) {
        long changes = dataset.keyspace().changes();
        history.append(bytes, changes != seenChanges);
        seenChanges = changes;
        history.setStreamDatabase(database);
    }

    /** The data now differs from the primary's, so no offset describes it, and nothing more is acknowledged. */
    public void applyFailed(String command, String errorCode) {
        if (upstream != null && guard.onApplyFailed(command)) {
            replicas.dropAll("this node could not apply a write");
            history.stopRecording();
            upstream.resyncAfter("its command " + command + " failed here with " + errorCode
                    + ". This replica acknowledges nothing and cannot be promoted until it has had a full sync");
        }
    }

    /** Asks the replicas for their offsets with the next flush. */
    public void requestAcks() {
        wantsAcks = true;
    }

    /** As {@link #requestAcks}, but also while writes are paused, and only if the stream does not end with a request. */
    public void promptReplicas() {
        if (history.offset() != promptedOffset) {
            sendToReplicas("REPLCONF", "GETACK", "*");
            promptedOffset = history.offset();
        }
    }

    /**
     * Prepares for a shutdown: a replica stops following, and full syncs are dropped so that they do not delay the last
     * save.
     */
    public void suspend(boolean suspended) {
        started = !suspended;
        if (!suspended) {
            return;
        }
        if (upstream != null) {
            upstream.close();
        }
        replicas.all().stream()
                .filter(replica -> replica.state() != Replica.State.ONLINE)
                .forEach(replica -> replica.drop("this node is stopping"));
    }

    public boolean hasEnoughReplicas() {
        int needed = settings.minReplicas.get();
        return needed == 0
                || isReplica()
                || settings.minReplicasMaxLagSeconds.get() == 0
                || replicas.countHealthy() >= needed;
    }

    /**
     * The backlog that lagging replicas keep beyond repl-backlog-size. Eviction does not count it, because evicting
     * adds to it.
     */
    public long excessBacklogBytes() {
        return Math.max(0, history.backlogBytes() - settings.backlogBytes.get());
    }

    /** Sends the writes of this turn. The request for acknowledgements waits while a command is running. */
    public void flush(boolean betweenCommands) {
        if (!history.isRecording()) {
            return;
        }
        if (wantsAcks && betweenCommands && !host.writesArePaused()) {
            wantsAcks = false;
            sendToReplicas("REPLCONF", "GETACK", "*");
        }
        replicas.pump(
                Math.min(history.offset(), host.sendableOffset()), memory.get().replicaBufferBytes());
    }

    /** Puts a command in the stream but not in the AOF. Only between commands, or from one that writes nothing else. */
    public void sendToReplicas(String... command) {
        if (!isReplica() && !replicas.all().isEmpty()) {
            try (Buffer encoded = new Buffer(dataset.allocator())) {
                history.append(encoded.append(Resp.command(command)).contents(), false);
            }
        }
    }

    public void tick() {
        long now = dataset.clock().elapsedMs();
        if (upstream != null) {
            upstream.tick(settings.timeoutMs(), started && !loading.isActive() && host.mayConnect());
        }
        replicas.maybeStartFullSync();
        if (now - lastSecondMs >= SECOND_MS) {
            lastSecondMs = now;
            tickEachSecond(now);
        }
    }

    public void describe(BiConsumer<String, Object> field) {
        field.accept("role", isReplica() ? "slave" : "master");
        if (upstream != null) {
            upstream.describe(field);
            guard.describe(field);
            // A Sentinel never promotes a replica whose priority is 0.
            field.accept("slave_priority", guard.promotionObstacle().isPresent() ? 0 : settings.priority.get());
            field.accept("slave_read_only", settings.readOnly.get());
            field.accept("replica_announced", settings.announced.get());
        }
        replicas.describe(field);
        history.describe(field);
        field.accept("repl_backlog_size", settings.backlogBytes.get());
    }

    public long receivedBytes() {
        return receivedBytes;
    }

    public void close() {
        if (upstream != null) {
            upstream.close();
        }
        writeLog.detach(history);
        history.forget();
        replicas.sendBuffer().close();
    }

    void countReceived(int bytes) {
        receivedBytes += bytes;
    }

    SyncAttempt newAttempt(Upstream owner, Supplier<byte[]> psync) {
        return new SyncAttempt(
                owner,
                dataset,
                loading,
                new SnapshotReceiver(dataset, loading, history, guard, replicas, listener.get(), memory.get()),
                new Handshake(settings, host, history, guard, psync),
                handler -> network.dialPrimary(owner.primary(), settings.timeoutMs(), handler));
    }

    void continued(Handshake.Continue reply) {
        String id = reply.id().orElse(history.id());
        Optional<Lineage> lineage = reply.lineage().filter(known -> known.id().equals(id));
        if (!id.equals(history.id())) {
            replicas.dropAll("it must learn the new replication id");
            // Other software does not say where or why its id changed, so the change counts as an administrator's,
            // which replicas accept.
            history.continueAs(lineage.orElseGet(
                    () -> history.summary().lineage().branch(id, history.offset(), Lineage.Origin.COMMAND)));
        }
        guard.onDataAccepted();
    }

    /** Notes the count of changes, so that earlier ones are not taken for the stream's writes. */
    void streamBegins() {
        seenChanges = dataset.keyspace().changes();
    }

    private void tickEachSecond(long now) {
        replicas.all().forEach(replica -> replica.tickEachSecond(settings.timeoutMs()));
        if (now - lastPingMs >= settings.pingSeconds.get() * SECOND_MS && !host.writesArePaused()) {
            lastPingMs = now;
            sendToReplicas("PING");
        }
        long ttlMs = settings.backlogTtlSeconds.get() * SECOND_MS;
        if (isReplica() || !replicas.all().isEmpty()) {
            lastHadReplicasMs = now;
        } else if (ttlMs > 0 && history.isRecording() && now - lastHadReplicasMs > ttlMs) {
            writeLog.detach(history);
            history.stopRecording();
        }
    }
}
