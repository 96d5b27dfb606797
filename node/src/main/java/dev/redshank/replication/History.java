package dev.redshank.replication;

import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Names the data that this node holds: an id for the line of writes, and an offset into it. The previous id stays valid
 * up to the offset at which the line changed hands, so that replicas go on without a full sync after a failover.
 */
public final class History implements WriteLog.Sink {
    private static final String NO_ID = "0".repeat(RandomId.LENGTH);

    private final Allocator allocator;
    private String id = RandomId.next();
    private String previousId = NO_ID;
    private long previousIdEnd = -1;
    private long offset;
    private @Nullable Backlog backlog;

    /** The database that the primary's stream has selected at the offset. */
    private int streamDatabase;

    History(Allocator allocator) {
        this.allocator = allocator;
    }

    public String id() {
        return id;
    }

    /** How many bytes of the stream have been written or applied. */
    public long offset() {
        return offset;
    }

    @Override
    public void append(Slice bytes) {
        Objects.requireNonNull(backlog).append(bytes);
        offset += bytes.length();
    }

    /** Without a backlog writes are not counted, so the id and offset say nothing about the data. */
    public boolean isRecording() {
        return backlog != null;
    }

    public long backlogBytes() {
        return backlog == null ? 0 : backlog.length();
    }

    /** Starts a line that no replica can continue. */
    public void changeId() {
        id = RandomId.next();
        previousId = NO_ID;
        previousIdEnd = -1;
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

    void startRecording() {
        if (backlog == null) {
            backlog = new Backlog(allocator, offset);
        }
    }

    void stopRecording() {
        if (backlog != null) {
            backlog.close();
            backlog = null;
        }
        changeId();
    }

    /** The data is now that of another node, at this point of its line. */
    void adopt(String newId, long newOffset, int database) {
        stopRecording();
        id = newId;
        offset = newOffset;
        streamDatabase = database;
        startRecording();
    }

    /** The data is gone. */
    void forget() {
        stopRecording();
        offset = 0;
        streamDatabase = 0;
    }

    /** The same line goes on under a new id. */
    void continueAs(String newId) {
        previousId = id;
        previousIdEnd = offset;
        id = newId;
    }

    boolean canContinue(String replicaId, long replicaOffset) {
        boolean sameLine = replicaId.equalsIgnoreCase(id)
                || (replicaId.equalsIgnoreCase(previousId) && replicaOffset <= previousIdEnd);
        return sameLine && backlog != null && replicaOffset >= backlog.start() && replicaOffset <= offset;
    }

    /** What an RDB file records, so that a restarted node can resume. */
    Map<String, String> facts() {
        if (backlog == null) {
            return Map.of();
        }
        return new TreeMap<>(Map.of(
                "repl-id",
                id,
                "repl-offset",
                Long.toString(offset),
                "repl-stream-db",
                Integer.toString(streamDatabase)));
    }

    void describe(BiConsumer<String, Object> field) {
        field.accept("master_replid", id);
        field.accept("master_replid2", previousId);
        field.accept("master_repl_offset", offset);
        field.accept("second_repl_offset", previousIdEnd < 0 ? -1 : previousIdEnd + 1);
        field.accept("repl_backlog_active", isRecording());
        field.accept("repl_backlog_first_byte_offset", backlog == null ? 0 : backlog.start() + 1);
        field.accept("repl_backlog_histlen", backlogBytes());
    }
}
