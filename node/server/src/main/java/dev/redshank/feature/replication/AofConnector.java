package dev.redshank.feature.replication;

import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.persistence.AofHost;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.StreamMark;
import dev.redshank.platform.Disk;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connects the AOF to the commands and the replication of this node. */
public final class AofConnector implements AofHost {
    private final Supplier<Replayer> replayers;
    private final AppendOnlyFile aof;
    private final CallStack callStack;
    private final Clients clients;
    private final Pauses pauses;
    private final Replication replication;
    private final Waits waits;
    private long reportedOffset = -1;

    public AofConnector(
            Supplier<Replayer> replayers,
            AppendOnlyFile aof,
            CallStack callStack,
            Clients clients,
            Pauses pauses,
            Replication replication,
            Waits waits) {
        this.replayers = replayers;
        this.aof = aof;
        this.callStack = callStack;
        this.clients = clients;
        this.pauses = pauses;
        this.replication = replication;
        this.waits = waits;
    }

    @Override
    public Replayer newReplayer() {
        return replayers.get();
    }

    @Override
    public String streamId() {
        History history = replication.history();
        return history.isRecording() ? history.id() : StreamMark.NONE.id();
    }

    @Override
    public boolean isReplica() {
        return replication.isReplica();
    }

    @Override
    public long offsetAfterCommand() {
        Connection stream = applyingStream();
        return streamOffset() + (stream == null ? 0 : stream.unappliedBytes());
    }

    @Override
    public int databaseAfterCommand() {
        Connection stream = applyingStream();
        return stream == null
                ? replication.streamDatabase()
                : stream.client().database().index();
    }

    /**
     * Returns the primary's connection if the write being logged came from it, and null for the replica's own, such as
     * an eviction.
     */
    private @Nullable Connection applyingStream() {
        Client writer = callStack.writer();
        return writer != null && writer.role() == Client.Role.PRIMARY ? writer.connection() : null;
    }

    @Override
    public String historySummary() {
        return replication.history().summaryText();
    }

    @Override
    public long historyRevision() {
        return replication.history().revision();
    }

    @Override
    public long streamOffset() {
        return replication.history().offset();
    }

    @Override
    public StreamMark currentMark() {
        History history = replication.history();
        return history.isRecording()
                ? new StreamMark(
                        history.id(),
                        history.offset(),
                        replication.streamDatabase(),
                        isReplica() ? StreamMark.Kind.FINAL : StreamMark.Kind.COUNTING)
                : StreamMark.NONE;
    }

    @Override
    public void durabilityChanged() {
        Upstream upstream = replication.upstream();
        if (upstream != null && aof.syncedStreamOffset() != reportedOffset) {
            reportedOffset = aof.syncedStreamOffset();
            upstream.acknowledge();
        }
        pauses.retryPostponed();
        if (aof.syncsEveryWrite() && aof.failure().isPresent()) {
            clients.failUnsafeWrites(
                    aof.acknowledgeablePosition(),
                    "MISCONF Errors writing to the AOF file: "
                            + Disk.describe(aof.failure().get())
                            + ". This connection's unanswered writes may or may not last.");
        }
        waits.recheck();
    }
}
