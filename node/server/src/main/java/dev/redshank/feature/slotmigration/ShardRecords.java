package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Slice;
import dev.redshank.server.Node;
import dev.redshank.store.Database;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the records of atomic moves, and the charter of durable mode, in the data, as the database's notes, and in the write log. */
public final class ShardRecords {
    static final String QUORUM_RECORD = "charter";

    private final Node node;
    private final Database database;
    private Map<String, String> parsedNotes = Map.of();
    private List<Move> moves = List.of();
    private @Nullable QuorumRecord quorumRecord;

    /** The replication offset after the latest record of a move that this node wrote. */
    private long recordOffset;
    /** Where the write log was after the latest change, or -1 while the command that made it runs. */
    private long position;

    public ShardRecords(Node node) {
        this.node = node;
        this.database = node.keyspace().database(0);
    }

    /** Sets a note or, with an empty text, removes it. It logs nothing. */
    public static void set(Database database, String id, String text) {
        Map<String, String> notes = new HashMap<>(database.auxFields());
        notes.put(id, text);
        notes.remove(id, "");
        database.setAuxFields(notes);
    }

    public List<Move> moves() {
        if (!database.auxFields().equals(parsedNotes)) {
            parsedNotes = database.auxFields();
            moves = parsedNotes.entrySet().stream()
                    .map(note -> Move.parse(note.getKey(), note.getValue()))
                    .filter(Objects::nonNull)
                    .toList();
            quorumRecord = QuorumRecord.parse(parsedNotes.getOrDefault(QUORUM_RECORD, ""));
            position = -1;
        }
        return moves;
    }

    public @Nullable QuorumRecord quorumRecord() {
        List<Move> _ = moves();
        return quorumRecord;
    }

    public boolean areSynced() {
        return isOnDisk() && (node.replication().isReplica() || node.commits().hasCommitted(recordOffset));
    }

    /** If not, it asks for a sync. */
    private boolean isOnDisk() {
        if (moves().isEmpty() || !node.settings().persistence.aof.enabled.get()) {
            return true;
        }
        AppendOnlyFile aof = node.persistence().aof();
        if (!aof.isOn() || (position < 0 && node.executor().isRunning())) {
            return false;
        }
        position = position < 0 ? node.writeLog().position() : position;
        if (!aof.hasSynced(position)) {
            aof.syncSoon();
        }
        return aof.hasSynced(position);
    }

    public void record(Move move) {
        write(move.id().text(), move.text());
        recordOffset = node.replication().history().offset();
    }

    public void record(QuorumRecord next) {
        write(QUORUM_RECORD, next.text());
    }

    public void erase(NodeId id) {
        write(id.text(), "");
    }

    private void write(String name, String text) {
        set(database, name, text);
        long scope = node.keyspace().openScope();
        Slice[] arguments = Stream.of("SYNCSLOTS", "REDSHANK-NOTE", name, text)
                .map(node.keyspace().storage().scratch()::copy)
                .toArray(Slice[]::new);
        node.writeLog().append(WriteLog.ANY_DATABASE, "CLUSTER", arguments);
        node.keyspace().closeScope(scope);
        node.executor().commitIfIdle();
    }
}
