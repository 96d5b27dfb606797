package dev.redshank.feature.slotmigration;

import static java.util.Objects.requireNonNull;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.Moves;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Feature;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Replication;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes the node do what the protocol has decided about atomic moves: carry keys, hide them, and hold commands. */
public final class AtomicMoves implements Feature {
    private static final long SYNC_POLL_MS = 1;

    private final Transfers transfers;
    private final Loading loading;
    private final CallStack callStack;
    private final SlotHolds slotHolds;
    private final Replication replication;
    private final Clock clock;
    private final Loop loop;
    private final ClusterDriver driver;
    private final ShardRecords shardRecords;
    private final Database database;
    private final Map<MoveJob, Export> exports = new LinkedHashMap<>();
    private final Map<MoveJob, Import> imports = new LinkedHashMap<>();

    private List<Move> seenRecords = List.of();
    private long seenVersion;
    private BitSet seenStale = new BitSet();
    private BitSet inDoubt = new BitSet();
    private long inDoubtSinceMs;
    private boolean reviewIsDue;

    public AtomicMoves(
            ClusterDriver driver,
            ShardRecords shardRecords,
            Transfers transfers,
            Database database,
            Loading loading,
            CallStack callStack,
            SlotHolds slotHolds,
            Replication replication,
            Clock clock,
            Loop loop) {
        this.transfers = transfers;
        this.loading = loading;
        this.callStack = callStack;
        this.slotHolds = slotHolds;
        this.replication = replication;
        this.clock = clock;
        this.loop = loop;
        this.driver = driver;
        this.shardRecords = shardRecords;
        this.database = database;
    }

    /** Whether this node owns the slot and yet must not serve it. */
    public boolean isInDoubt(int slot) {
        return inDoubt.get(slot);
    }

    /**
     * Applies the protocol's state, after each of its inputs and each change to the shard's records. It may run in the
     * middle of a command.
     */
    public void reconcile() {
        List<Move> records = moves().records().all();
        long version = driver.protocol().topology().version();
        boolean changed = !records.equals(seenRecords);
        BitSet stale = driver.protocol().topology().slots().migratedAway().stale();
        if (changed || !stale.equals(seenStale) || (version != seenVersion && !records.isEmpty())) {
            seenStale = stale;
            seenRecords = records;
            seenVersion = version;
            applyRecords();
        }
        if (changed || (!records.isEmpty() && !shardRecords.areSynced())) {
            reviewAfter(changed ? 0 : SYNC_POLL_MS);
        }
        if (changed
                || !records.isEmpty()
                || !exports.isEmpty()
                || !imports.isEmpty()
                || !moves().jobs().running().isEmpty()) {
            followJobs();
            updateHolds();
        }
    }

    /** Gives the protocol an empty input after this delay, so that it sees what has changed in the node. */
    public void reviewAfter(long delayMs) {
        if (!reviewIsDue) {
            reviewIsDue = true;
            loop.after(delayMs, () -> {
                reviewIsDue = false;
                input(_ -> {});
            });
        }
    }

    /** Fails the running moves, because every key has just been deleted. */
    public void onFlushed() {
        exports.values().forEach(export -> export.failSoon("Data was flushed"));
        if (!callStack.isRunning()) {
            // A flush outside a command comes before a load, which brings its own records.
            database.setAuxFields(Map.of());
            imports.values().forEach(running -> loop.post(() -> running.fail("Data was flushed")));
        } else if (!replication.isReplica() && !shardRecords.moves().isEmpty() && !loading.isActive()) {
            input(moves -> moves.target().onFlushed());
        }
    }

    /** Opens an import that this connection will feed. */
    void open(Client connection, Move move, NodeId source, NodeId target) {
        if (importOf(connection) != null) {
            throw ErrorReply.err("this connection already carries a slot migration");
        }
        input(moves -> {
            MoveJob job = moves.target().begin(move, source, target);
            if (job != null) {
                imports.put(job, transfers.startImport(this, job, connection));
            }
        });
        if (importOf(connection) == null) {
            throw new ErrorReply("TRYAGAIN This node is paused, is still tidying up after an earlier migration of these"
                    + " slots, or does not see the source as their owner");
        }
        connection.set(ClientFlag.NO_EVICT, true);
    }

    @Nullable
    Import importOf(Client connection) {
        return imports.values().stream()
                .filter(running -> running.connection().equals(connection))
                .findAny()
                .orElse(null);
    }

    /** How long the other side has been silent on the job's link. */
    OptionalLong silenceMs(MoveJob job) {
        Export export = exports.get(job);
        Import running = imports.get(job);

        if (export != null) {
            return OptionalLong.of(export.link().silenceMs());
        }
        return running == null ? OptionalLong.empty() : OptionalLong.of(running.silenceMs());
    }

    long queuedBytes(MoveJob job) {
        Export export = exports.get(job);
        return export == null ? 0 : export.queuedBytes();
    }

    Moves moves() {
        return driver.protocol().moves();
    }

    void input(Consumer<Moves> input) {
        driver.input(protocol -> protocol.administer(admin -> input.accept(admin.moves())));
    }

    void updateHolds() {
        BitSet slowed = new BitSet();
        BitSet paused = new BitSet();
        exports.forEach((job, export) -> {
            export.addSlowed(slowed);
            if (job.state() == MoveJob.State.FAILOVER_PAUSED) {
                paused.or(job.move().slots().toBitSet());
            }
        });
        // After this long the other shard is down, and the router's error serves clients better than a wait.
        boolean overdue =
                clock.elapsedMs() - inDoubtSinceMs > driver.protocol().moves().maxHandOverMs();
        slotHolds.set(slowed, paused, overdue ? new BitSet() : inDoubt);
    }

    @Override
    public void tick() {
        exports.values().forEach(export -> export.link().tick());
        List.copyOf(imports.values()).forEach(Import::tick);
    }

    @Override
    public void resetClient(Client client) {
        Import running = imports.isEmpty() ? null : importOf(client);
        if (running != null) {
            loop.post(() -> running.fail("Connection lost to source. Check CLUSTER GETSLOTMIGRATIONS on the source"
                    + " node for more information."));
        }
    }

    @Override
    public void close() {
        closeTransfers(_ -> true);
    }

    private void applyRecords() {
        BitSet hidden = moves().records().hiddenSlots();
        hidden.or(seenStale);
        database.keyspace().databases().forEach(each -> each.hide(hidden));
        BitSet now = moves().records().inDoubtSlots();
        if (now.stream().anyMatch(slot -> !inDoubt.get(slot))) {
            inDoubtSinceMs = clock.elapsedMs();
        }
        inDoubt = now;
    }

    private void followJobs() {
        closeTransfers(MoveJob::isOver);
        for (MoveJob job : moves().jobs().running()) {
            if (job.state() == MoveJob.State.SNAPSHOTTING && !exports.containsKey(job)) {
                exports.put(job, transfers.startExport(this, job));
            } else if (job.state() == MoveJob.State.FAILOVER_PAUSED) {
                requireNonNull(exports.get(job)).wake();
            }
        }
    }

    private void closeTransfers(Predicate<MoveJob> which) {
        exports.keySet().stream()
                .filter(which)
                .toList()
                .forEach(job -> requireNonNull(exports.remove(job)).close());
        imports.keySet().stream()
                .filter(which)
                .toList()
                .forEach(job -> requireNonNull(imports.remove(job)).close());
    }
}
