package dev.redshank.feature.replication;

import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.Connection;
import dev.redshank.feature.persistence.AofHost;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.StreamMark;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.Request;
import dev.redshank.resp.Words;
import dev.redshank.server.Node;
import org.jspecify.annotations.Nullable;

/** Connects the AOF to the commands and the replication of this node. */
public final class AofConnector implements AofHost {
    private final Node node;
    private long reportedOffset = -1;

    public AofConnector(Node node) {
        this.node = node;
    }

    @Override
    public Replayer newReplayer() {
        Client client = node.clients().createInternal(Client.Role.LOADER);
        return new Replayer() {
            @Override
            public void replay(Request request) throws CorruptDataException {
                Command command = node.commands().findInStream(request);
                if (command == null || !command.acceptsCount(request.count())) {
                    throw new CorruptDataException("this node has no command "
                            + Words.quote(Text.truncate(request.get(0).toString(), 64)) + " with "
                            + (request.count() - 1) + " arguments");
                }
                node.dispatcher().dispatch(client, command, request);
                node.streamErrors().checkLoad();
            }

            @Override
            public int selectedDatabase() {
                return client.database().index();
            }

            @Override
            public void close() {
                node.clients().release(client);
            }
        };
    }

    @Override
    public String streamId() {
        History history = node.replication().history();
        return history.isRecording() ? history.id() : StreamMark.NONE.id();
    }

    @Override
    public boolean isReplica() {
        return node.replication().isReplica();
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
                ? node.replication().streamDatabase()
                : stream.client().database().index();
    }

    /** Null for what a replica writes of its own, such as an eviction. */
    private @Nullable Connection applyingStream() {
        Client writer = node.executor().writer();
        return writer != null && writer.role() == Client.Role.PRIMARY ? writer.connection() : null;
    }

    @Override
    public String historySummary() {
        return node.replication().history().summaryText();
    }

    @Override
    public long historyRevision() {
        return node.replication().history().revision();
    }

    @Override
    public long streamOffset() {
        return node.replication().history().offset();
    }

    @Override
    public StreamMark currentMark() {
        History history = node.replication().history();
        return history.isRecording()
                ? new StreamMark(
                        history.id(),
                        history.offset(),
                        node.replication().streamDatabase(),
                        isReplica() ? StreamMark.Kind.FINAL : StreamMark.Kind.COUNTING)
                : StreamMark.NONE;
    }

    @Override
    public void durabilityChanged() {
        AppendOnlyFile aof = node.persistence().aof();
        Upstream upstream = node.replication().upstream();
        if (upstream != null && aof.syncedStreamOffset() != reportedOffset) {
            reportedOffset = aof.syncedStreamOffset();
            upstream.acknowledge();
        }
        node.pauses().retryPostponed();
        if (aof.syncsEveryWrite() && aof.failure().isPresent()) {
            node.clients()
                    .failUnsafeWrites(
                            aof.acknowledgeablePosition(),
                            "MISCONF Errors writing to the AOF file: "
                                    + Disk.describe(aof.failure().get())
                                    + ". This connection's unanswered writes may or may not last.");
        }
        node.waits().recheck();
    }
}
