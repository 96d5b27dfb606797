package dev.redshank.feature.persistence;

import dev.redshank.config.Version;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Loop;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.rdb.SnapshotWriter;
import dev.redshank.store.Snapshot;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes the snapshots that are asked for, one after the other, in slices between commands. */
public final class Snapshots {
    private final Dataset dataset;
    private final Queue<SnapshotTarget> waiting = new ArrayDeque<>();
    private @Nullable Run running;
    private boolean held;
    private Supplier<Map<String, String>> moreAuxFields = Map::of;

    public Snapshots(Dataset dataset) {
        this.dataset = dataset;
    }

    /** Gives every snapshot these auxiliary fields, as they are when it begins. */
    public void addAuxFields(Supplier<Map<String, String>> auxFields) {
        moreAuxFields = auxFields;
    }

    /** Each kind of target has at most one request waiting. */
    public void request(SnapshotTarget target) {
        waiting.add(target);
        dataset.loop().post(this::startNext);
    }

    public boolean isRunning() {
        return running != null;
    }

    public boolean isWaiting(SnapshotTarget target) {
        return waiting.contains(target);
    }

    /** Writes are waiting for the memory that a large value holds up, so it must not wait for a slow replica. */
    public void hurry() {
        if (running != null) {
            running.hurried = true;
            running.resume();
        }
    }

    /** Keeps snapshots from starting while the data is incomplete. */
    public void hold(boolean hold) {
        held = hold;
        dataset.loop().post(this::startNext);
    }

    /** Gives up the running snapshot and frees what it holds, when the process ends. */
    public void close() {
        waiting.clear();
        if (running != null) {
            running.abandon();
            while (running != null && running.step()) {}
        }
    }

    private void startNext() {
        waiting.removeIf(SnapshotTarget::isCancelled);
        if (running == null && !held && !waiting.isEmpty()) {
            running = new Run(waiting.remove());
            running.begin();
        }
    }

    private RdbMetadata metadata(SnapshotTarget.Plan plan) {
        Map<String, String> aux = new LinkedHashMap<>();
        aux.put("redis-ver", Version.REDIS);
        aux.put("redshank-ver", Version.REDSHANK);
        aux.put("redis-bits", "64");
        aux.put("ctime", Long.toString(dataset.clock().unixSeconds()));
        aux.put("used-mem", Long.toString(dataset.allocator().usedBytes()));
        aux.putAll(dataset.originAux());
        aux.putAll(plan.aux());
        aux.putAll(moreAuxFields.get());
        if (plan.withKeys()) {
            dataset.keyspace()
                    .database(0)
                    .auxFields()
                    .forEach((name, text) -> aux.put(RdbMetadata.DATABASE_AUX_PREFIX + name, text));
        }
        return new RdbMetadata(aux, plan.withLibraries() ? dataset.librarySources() : List.of());
    }

    private final class Run implements Loop.Job {
        private static final long DELAY_POLL_MS = 10;

        private final SnapshotTarget target;

        private final long startMs = dataset.clock().elapsedMs();
        private @Nullable SnapshotWriter writer;
        private @Nullable Snapshot snapshot;
        private boolean scheduled;
        private boolean abandoned;
        private boolean hurried;

        Run(SnapshotTarget target) {
            this.target = target;
        }

        void begin() {
            SnapshotTarget.Plan plan = target.begin(this::resume);
            PersistenceSettings settings = dataset.settings();
            SnapshotWriter begun = plan.version().isEmpty()
                    ? new CommandWriter(dataset, this::write)
                    : new RdbWriter(
                            dataset.keyspace(),
                            plan.version().get(),
                            settings.compression.get(),
                            settings.checksum.get(),
                            this::write);
            writer = begun;
            begun.begin(metadata(plan));
            snapshot = plan.withKeys() ? new Snapshot(dataset.keyspace(), begun) : null;
            resume();
        }

        @Override
        public boolean step() {
            if (writer == null) {
                return false;
            }
            if (target.isCancelled()) {
                abandon();
            }
            if (!abandoned && isAheadOfDelay(writer)) {
                scheduled = false;
                dataset.loop().after(DELAY_POLL_MS, this::resume);
                return false;
            }
            hurried &= writer.isBehind();
            if (!abandoned && (hurried ? target.isFull() : target.isBacklogged())) {
                scheduled = false;
                return false;
            }
            long scope = dataset.keyspace().openScope();
            if (writer.isBehind()) {
                writer.catchUp();
            } else if (snapshot != null && !snapshot.step()) {
                snapshot = null;
            }
            dataset.keyspace().closeScope(scope);
            boolean more = snapshot != null || writer.isBehind() || (!abandoned && isAheadOfDelay(writer));
            if (!more) {
                finish(writer);
            }
            return more;
        }

        void abandon() {
            abandoned = true;
            if (snapshot != null) {
                snapshot.abandon();
            }
            if (writer != null) {
                writer.close();
            }
        }

        private boolean isAheadOfDelay(SnapshotWriter running) {
            long delayMicros =
                    dataset.keyspace().storage().settings().keySaveDelayMicros.get();
            return running.savedKeys() * delayMicros / 1000 > dataset.clock().elapsedMs() - startMs;
        }

        private void write(Slice chunk) {
            if (!target.isCancelled()) {
                target.write(chunk);
            }
        }

        private void resume() {
            if (!scheduled) {
                scheduled = true;
                dataset.loop().start(this);
            }
        }

        private void finish(SnapshotWriter finished) {
            if (!abandoned) {
                finished.end();
            }
            if (!abandoned && !target.isCancelled()) {
                target.end();
            }
            finished.close();
            writer = null;
            running = null;
            dataset.loop().post(Snapshots.this::startNext);
        }
    }
}
