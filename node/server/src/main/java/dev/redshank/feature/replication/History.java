package dev.redshank.feature.replication;

import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbMetadata;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Names the data that this node holds, by a replication id and an offset. The previous id stays valid up to the offset
 * at which the id changed, so that replicas go on without a full sync after a failover.
 */
public final class History implements WriteLog.Sink {
    private static final String NO_ID = "0".repeat(RandomId.LENGTH);

    private final Allocator allocator;
    private final RandomGenerator random;
    private Lineage lineage;
    private String previousId = NO_ID;
    private long previousIdEnd = -1;
    private long offset;
    private long lastWrite;
    private long committedWrite = HistorySummary.NONE;

    /** An earlier value of {@link #lastWrite}, which becomes {@link #committedWrite} once a commit covers it. */
    private long pendingWrite;

    private String generation = ReplicationHost.STANDALONE;
    private long revision;
    private @Nullable Backlog backlog;

    /** The database that the primary's stream has selected at the offset. */
    private int streamDatabase;

    History(Allocator allocator, RandomGenerator random) {
        this.random = random;
        this.lineage = Lineage.of(RandomId.next(random), 0);
        this.allocator = allocator;
    }

    public String id() {
        return lineage.id();
    }

    /** How many bytes of the stream have been written or applied. */
    public long offset() {
        return offset;
    }

    @Override
    public void append(Slice bytes) {
        append(bytes, true);
    }

    /** Without a backlog writes are not counted, so the id and offset say nothing about the data. */
    public boolean isRecording() {
        return backlog != null;
    }

    public long backlogBytes() {
        return backlog == null ? 0 : backlog.length();
    }

    /** Takes a new id, from which no replica can continue. */
    public void changeId() {
        setLineage(lineage.branch(RandomId.next(random), offset, Lineage.Origin.START));
        previousId = NO_ID;
        previousIdEnd = -1;
    }

    /** In durable mode, the stream is committed up to this offset. */
    public void commit(long committedOffset) {
        long write = committedOffset >= lastWrite ? lastWrite : pendingWrite;
        if (committedOffset >= write) {
            pendingWrite = lastWrite;
            if (write > Math.max(0, committedWrite)) {
                committedWrite = write;
                revision++;
            }
        }
    }

    /** Forgets what is committed, because durable mode is off. */
    public void forgetCommits() {
        revision += committedWrite == HistorySummary.NONE ? 0 : 1;
        committedWrite = HistorySummary.NONE;
    }

    /** The summary as files store it, or empty for data that has never been replicated. */
    public String summaryText() {
        return isRecording() || offset > 0 ? summary().text() : "";
    }

    /** Rises when the summary changes in more than its offsets, which an AOF's commands give. */
    public long revision() {
        return revision;
    }

    HistorySummary summary() {
        return new HistorySummary(offset, lastWrite, committedWrite, generation, lineage);
    }

    void append(Slice bytes, boolean changedData) {
        Objects.requireNonNull(backlog).append(bytes);
        offset += bytes.length();
        lastWrite = changedData ? offset : lastWrite;
    }

    String generation() {
        return generation;
    }

    void setGeneration(String value) {
        revision += value.equals(generation) ? 0 : 1;
        generation = value;
    }

    Backlog backlog() {
        return Objects.requireNonNull(backlog);
    }

    int streamDatabase() {
        return streamDatabase;
    }

    void setStreamDatabase(int database) {
        streamDatabase = database;
    }

    /**
     * Begins a primary's backlog. Its earlier writes were not counted, so together they advance the offset by one,
     * which makes every earlier file look older than this data.
     */
    void startRecording(boolean hasData) {
        changeId();
        if (hasData || offset > 0) {
            lastWrite = ++offset;
        }
        backlog = new Backlog(allocator, offset);
    }

    /** Drops the backlog. Later writes are not counted, but the data still has all the writes up to the offset. */
    void stopRecording() {
        if (backlog != null) {
            backlog.close();
            backlog = null;
        }
        changeId();
    }

    /**
     * Takes the history of a loaded snapshot or AOF from its auxiliary fields. Without a point the offset is not known.
     */
    void adopt(Optional<SyncPoint> point, RdbMetadata loaded) {
        forget();
        Optional<HistorySummary> known = HistorySummary.parse(loaded.aux().getOrDefault(RdbMetadata.HISTORY, ""))
                .filter(summary -> point.isEmpty()
                        || summary.lineage().id().equals(point.get().id()));
        offset = point.map(SyncPoint::offset)
                .or(() -> known.map(HistorySummary::offset))
                .orElse(0L);
        lastWrite = offset;
        point.ifPresent(at -> {
            setLineage(Lineage.of(at.id(), at.offset()));
            streamDatabase = (int) Math.max(0, loaded.number("repl-stream-db").orElse(0));
            backlog = new Backlog(allocator, offset);
        });
        known.ifPresent(summary -> {
            setLineage(summary.lineage());
            lastWrite = Math.clamp(
                    loaded.number(RdbMetadata.LAST_WRITE).orElse(0), Math.min(summary.lastWrite(), offset), offset);
            committedWrite = Math.min(summary.committedWrite(), lastWrite);
            generation = summary.generation();
        });
    }

    /** Starts again at offset 0, because the data has been dropped. */
    void forget() {
        stopRecording();
        setLineage(Lineage.of(id(), 0));
        offset = 0;
        lastWrite = 0;
        pendingWrite = 0;
        committedWrite = HistorySummary.NONE;
        streamDatabase = 0;
    }

    /** Continues the same history under a new id of this node's choice. */
    void branch(Lineage.Origin origin) {
        continueAs(lineage.branch(RandomId.next(random), offset, origin));
    }

    /** Continues the same history under the primary's id. */
    void continueAs(Lineage next) {
        if (!next.id().equals(id())) {
            previousId = id();
            previousIdEnd = offset;
        }
        setLineage(next);
    }

    boolean canContinue(String replicaId, long replicaOffset) {
        boolean sameLine = replicaId.equalsIgnoreCase(id())
                || (replicaId.equalsIgnoreCase(previousId) && replicaOffset <= previousIdEnd);
        return sameLine && backlog != null && replicaOffset >= backlog.start() && replicaOffset <= offset;
    }

    /** What an RDB file records, so that a restarted node can resume. */
    Map<String, String> auxFields() {
        Map<String, String> fields = new TreeMap<>();
        if (isRecording()) {
            fields.put("repl-id", id());
            fields.put("repl-offset", Long.toString(offset));
            fields.put("repl-stream-db", Integer.toString(streamDatabase));
        }
        if (!summaryText().isEmpty()) {
            fields.put(RdbMetadata.HISTORY, summaryText());
        }
        return fields;
    }

    void describe(BiConsumer<String, Object> field) {
        field.accept("master_replid", id());
        field.accept("master_replid2", previousId);
        field.accept("master_repl_offset", offset);
        field.accept("second_repl_offset", previousIdEnd < 0 ? -1 : previousIdEnd + 1);
        field.accept("repl_backlog_active", isRecording());
        field.accept("repl_backlog_first_byte_offset", backlog == null ? 0 : backlog.start() + 1);
        field.accept("repl_backlog_histlen", backlogBytes());
    }

    private void setLineage(Lineage next) {
        lineage = next;
        revision++;
    }
}
