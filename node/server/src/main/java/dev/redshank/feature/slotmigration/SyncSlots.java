package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.stream.GroupsPayload;
import dev.redshank.type.stream.StreamType;
import dev.redshank.type.stream.StreamValue;
import java.io.IOException;
import java.util.function.Supplier;

/** CLUSTER SYNCSLOTS: what an export says to its target, and what a move leaves in the write log. */
public final class SyncSlots {
    private SyncSlots() {}

    /** It also runs while the AOF loads, when the node has no {@link AtomicMoves} yet. */
    public static void run(Call call, Supplier<AtomicMoves> moves, Runnable onRecordChanged) {
        String form = call.keyword(2) + "/" + call.count();
        if (call.client().mustBeObeyed()) {
            switch (form) {
                case "redshank-note/5" -> {
                    applyRecord(call);
                    onRecordChanged.run();
                }
                case "redshank-groups/5" -> groups(call);
                // The other forms are Valkey's markers. A replica needs only the keys, which come as ordinary commands
                // between them.
                default -> {}
            }
        } else {
            AtomicMoves running = moves.get();
            call.noEffect();
            switch (call.mayBlock() ? form : "") {
                case "redshank-import/7" -> open(call, running);
                case "redshank-data/4" -> receive(call, running);
                default ->
                    throw ErrorReply.err("Atomic slot migration works only between Redshank nodes. Move the slots key"
                            + " by key, with CLUSTER SETSLOT and MIGRATE");
            }
        }
        call.reply().ok();
    }

    /** A slot is copied and followed in one database only. */
    public static void requireOneDatabase(Call call) {
        if (call.keyspace().databases().size() > 1) {
            throw ErrorReply.err(
                    "Atomic slot migration needs cluster-databases 1. Move the slots key by key, with CLUSTER SETSLOT and MIGRATE");
        }
    }

    private static void open(Call call, AtomicMoves moves) {
        requireOneDatabase(call);
        Move move = Move.parse(call.text(3), call.text(4));
        if (move == null || !NodeId.isValid(call.text(5)) || !NodeId.isValid(call.text(6))) {
            throw ErrorReply.syntax();
        }
        try {
            moves.open(call.client(), move, new NodeId(call.text(5)), new NodeId(call.text(6)));
        } catch (RefusedException e) {
            throw ErrorReply.err(e.reason());
        }
    }

    private static void receive(Call call, AtomicMoves moves) {
        call.redact(3);
        Import running = moves.importOf(call.client());
        if (running == null) {
            throw ErrorReply.err("The import has ended. CLUSTER GETSLOTMIGRATIONS on the target has the cause");
        }
        running.receive(call.arg(3));
    }

    private static void applyRecord(Call call) {
        boolean erases = call.arg(4).isEmpty();
        boolean isQuorumRecord =
                call.text(3).equals(ShardRecords.QUORUM_RECORD) && QuorumRecord.parse(call.text(4)) != null;
        if (!erases
                && !isQuorumRecord
                && (Move.parse(call.text(3), call.text(4)) == null
                        || call.db().auxFields().size() > Move.MAX_OPEN)) {
            throw ErrorReply.err("not the record of a slot migration, or one too many");
        }
        ShardRecords.set(call.db(), call.text(3), call.text(4));
        call.effectAsReceived();
    }

    private static void groups(Call call) {
        Value found = call.db().lookupForWrite(call.arg(3), StreamType.DEFINITION);
        StreamValue stream = found == null
                ? StreamValue.create(call.db().create(call.arg(3), StreamType.DEFINITION, StreamValue.ROOT_BYTES))
                : new StreamValue(found);
        try {
            GroupsPayload.read(call.arg(4), stream, call.keyspace().storage());
        } catch (IOException e) {
            throw ErrorReply.err("Bad data format: " + e.getMessage());
        }
        call.db().changed(call.arg(3), EventClass.GENERIC, "restore");
    }
}
