package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Executor;
import dev.redshank.feature.persistence.AofSettings;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.Replication;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Loop;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the records of atomic moves and durable mode's quorum record with the data: as RDB auxiliary fields, and in the write log. */
public final class ShardRecords {
    static final String QUORUM_RECORD = "charter";

    private final AppendOnlyFile aof;
    private final AofSettings aofSettings;
    private final CallStack callStack;
    private final Keyspace keyspace;
    private final WriteLog writeLog;
    private final Executor executor;
    private final Replication replication;
    private final Commits commits;
    private final Database database;
    private final Loop loop;
    private Map<String, String> parsedFields = Map.of();
    private List<Move> moves = List.of();
    private @Nullable QuorumRecord quorumRecord;

    /** The replication offset after the latest record of a move that this node wrote. */
    private long recordOffset;
    /** Where the write log was after the latest change, or -1 while the command that made it runs. */
    private long position;

    public ShardRecords(
            AppendOnlyFile aof,
            AofSettings aofSettings,
            CallStack callStack,
            Keyspace keyspace,
            WriteLog writeLog,
            Executor executor,
            Replication replication,
            Commits commits,
            Loop loop) {
        this.aof = aof;
        this.aofSettings = aofSettings;
        this.callStack = callStack;
        this.keyspace = keyspace;
        this.writeLog = writeLog;
        this.executor = executor;
        this.replication = replication;
        this.commits = commits;
        this.loop = loop;
        this.database = keyspace.database(0);
    }

    /** Sets a record or, with an empty text, removes it. It logs nothing. */
    public static void set(Database database, String id, String text) {
        Map<String, String> notes = new HashMap<>(database.auxFields());
        notes.put(id, text);
        notes.remove(id, "");
        database.setAuxFields(notes);
    }

    public List<Move> moves() {
        if (!database.auxFields().equals(parsedFields)) {
            parsedFields = database.auxFields();
            moves = parsedFields.entrySet().stream()
                    .map(note -> Move.parse(note.getKey(), note.getValue()))
                    .filter(Objects::nonNull)
                    .toList();
            quorumRecord = QuorumRecord.parse(parsedFields.getOrDefault(QUORUM_RECORD, ""));
            position = -1;
        }
        return moves;
    }

    public @Nullable QuorumRecord quorumRecord() {
        List<Move> _ = moves();
        return quorumRecord;
    }

    public boolean areSynced() {
        return isOnDisk() && (replication.isReplica() || commits.hasCommitted(recordOffset));
    }

    /** Whether the AOF has synced the latest record. If it has not, this asks for a sync. */
    private boolean isOnDisk() {
        if (moves().isEmpty() || !aofSettings.enabled.get()) {
            return true;
        }

        if (!aof.isOn() || (position < 0 && callStack.isRunning())) {
            return false;
        }
        position = position < 0 ? writeLog.position() : position;
        if (!aof.hasSynced(position)) {
            aof.syncSoon();
        }
        return aof.hasSynced(position);
    }

    public void record(Move move) {
        write(move.id().text(), move.text());
        recordOffset = Long.MAX_VALUE;
        whenLogged(() -> recordOffset = replication.history().offset());
    }

    public void record(QuorumRecord next, Runnable whenLogged) {
        write(QUORUM_RECORD, next.text());
        whenLogged(whenLogged);
    }

    public void erase(NodeId id) {
        write(id.text(), "");
    }

    /** A record that a command causes reaches the stream, and so counts in its offset, only when that command ends. */
    private void whenLogged(Runnable action) {
        if (callStack.isRunning()) {
            loop.post(action);
        } else {
            action.run();
        }
    }

    private void write(String name, String text) {
        set(database, name, text);
        long scope = keyspace.openScope();
        Slice[] arguments = Stream.of("SYNCSLOTS", "REDSHANK-NOTE", name, text)
                .map(keyspace.storage().scratch()::copy)
                .toArray(Slice[]::new);
        writeLog.append(WriteLog.ANY_DATABASE, "CLUSTER", arguments);
        keyspace.closeScope(scope);
        executor.commitIfIdle();
    }
}
