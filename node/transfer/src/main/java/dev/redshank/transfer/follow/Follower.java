package dev.redshank.transfer.follow;

import dev.redshank.rdb.RdbMetadata;
import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.TargetLostException;
import dev.redshank.transfer.net.PsyncReply;
import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.RespInput;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.StreamPosition;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Acts as a replica of one source, on a thread of its own, and passes what it gets to the target. */
final class Follower {
    private static final Duration IDLE_WAIT = Duration.ofMillis(100);
    private static final Duration RECONNECT_PAUSE = Duration.ofMillis(250);
    private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_COMMANDS_PER_COMMIT = 1000;

    private final SourcePartition partition;
    private final Progress progress;
    private volatile ServerAddress node;
    private volatile @Nullable RespConnection link;

    /** The target has everything up to here, and nothing later. Null while it has less than a whole copy. */
    private volatile @Nullable StreamPosition applied;

    private volatile boolean streaming;
    private volatile boolean stopping;
    private volatile String error = "";
    private volatile long lastWriteNanos = System.nanoTime();
    private boolean targetHasKeys;

    Follower(SourcePartition partition, ServerAddress node, Progress progress) {
        this.partition = partition;
        this.node = node;
        this.progress = progress;
    }

    Source source() {
        return partition.source();
    }

    ServerAddress node() {
        return node;
    }

    @Nullable
    StreamPosition applied() {
        return applied;
    }

    boolean isStreaming() {
        return streaming;
    }

    /** Why the follower is not connected, or an empty string. */
    String error() {
        return error;
    }

    long lastWriteNanos() {
        return lastWriteNanos;
    }

    void moveTo(ServerAddress newNode) {
        if (!newNode.equals(node)) {
            progress.note(partition.name() + " is now served by " + newNode);
            node = newNode;
            closeLink();
        }
    }

    /** Stops between two transactions while streaming, and at once during a full sync. */
    void stop() {
        stopping = true;
        if (!streaming) {
            closeLink();
        }
    }

    /** Follows until it is stopped. {@code others} are the followers whose keys may overlap with this one's. */
    void run(List<Follower> others) {
        try (DuplicateKeyDetector duplicates = new DuplicateKeyDetector(others, progress)) {
            while (!stopping) {
                try (Pipeline pipeline = partition.target().pipeline(true)) {
                    // The target is connected first, so that the source is not asked for a snapshot that could not be
                    // loaded.
                    pipeline.connect();
                    followThroughBreaks(pipeline, duplicates);
                } catch (TargetLostException e) {
                    applied = null;
                    report(e);
                }
            }
        }
    }

    private void followThroughBreaks(Pipeline pipeline, DuplicateKeyDetector duplicates) {
        CommandReplayer replay = new CommandReplayer(partition, pipeline, duplicates, progress);
        while (!stopping) {
            pipeline.checkConnections();
            try (RespConnection opened = source().endpoint().open(node)) {
                link = opened;
                if (!opened.address().equals(node) || stopping) {
                    continue;
                }
                PsyncReply sync = PsyncReply.stream(opened, applied, progress::checkCancelled);
                if (!error.isEmpty() && !sync.isFull()) {
                    progress.note(partition.name() + " goes on where it left off");
                }
                error = "";
                if (sync.isFull()) {
                    copy(opened, pipeline, replay);
                }
                applied = sync.position();
                streaming = true;
                stream(opened, sync.position(), replay, pipeline, duplicates);
            } catch (IOException e) {
                streaming = false;
                report(e);
            } finally {
                streaming = false;
            }
        }
    }

    private void copy(RespConnection from, Pipeline pipeline, CommandReplayer replay) throws IOException {
        applied = null;
        if (targetHasKeys) {
            partition.removeKeys(pipeline, "cannot go on where it left off");
            progress.note(partition.name() + " cannot go on where it left off, and is copied again");
            partition.removeLibraries(pipeline);
            if (partition.kind() == SourcePartition.Kind.EVERYTHING) {
                progress.startCounting(null);
            }
        }
        targetHasKeys = true;
        RdbMetadata metadata = PsyncReply.readSnapshot(
                from,
                partition.target().loader(partition.name(), source().slots(), pipeline),
                progress::checkCancelled,
                progress::addBytes);
        pipeline.flush();
        replay.restart((int) Math.max(0, metadata.number("repl-stream-db").orElse(0)));
        lastWriteNanos = System.nanoTime();
    }

    private void stream(
            RespConnection from,
            StreamPosition start,
            CommandReplayer replay,
            Pipeline pipeline,
            DuplicateKeyDetector duplicates)
            throws IOException {
        RespInput in = from.input();
        long base = start.offset() - in.offset();
        long heardNanos = System.nanoTime();
        long beatNanos = heardNanos - HEARTBEAT_NANOS;
        while (!stopping || replay.isInTransaction()) {
            boolean ackWanted = false;
            if (!duplicates.check() && duplicates.isFull() && !stopping) {
                progress.pause(IDLE_WAIT);
            } else if (from.awaitInput(IDLE_WAIT)) {
                ackWanted = applyBatch(in, start.id(), base, replay, pipeline);
                heardNanos = System.nanoTime();
            } else if (System.nanoTime() - heardNanos > RespConnection.IO_TIMEOUT.toNanos()) {
                throw new IOException("it has sent nothing for " + RespConnection.IO_TIMEOUT.toSeconds() + " s");
            }
            boolean beat = System.nanoTime() - beatNanos >= HEARTBEAT_NANOS;
            if (beat) {
                beatNanos = System.nanoTime();
                pipeline.checkConnections();
            }
            if (beat || ackWanted) {
                from.write(List.of("REPLCONF", "ACK", Long.toString(base + in.offset())));
                from.flush();
            }
        }
        duplicates.check();
        pipeline.checkConnections();
    }

    /**
     * Applies the buffered commands, and returns whether the source asked for an ACK. A truncated command is requested
     * again.
     */
    private boolean applyBatch(RespInput in, String history, long base, CommandReplayer replay, Pipeline pipeline)
            throws IOException {
        long end = in.offset();
        boolean ackWanted = false;
        IOException broken = null;
        try {
            for (int count = 0; count < MAX_COMMANDS_PER_COMMIT && in.hasBuffered(); count++) {
                List<String> words = in.reply().texts();
                if (words.isEmpty()) {
                    throw new TransferException(partition.name() + " sent something other than a command");
                }
                ackWanted |= words.getFirst().equalsIgnoreCase("replconf");
                if (replay.apply(words)) {
                    lastWriteNanos = System.nanoTime();
                }
                progress.addBytes(in.offset() - end);
                end = in.offset();
            }
        } catch (IOException e) {
            broken = e;
        }
        pipeline.flush();
        applied = new StreamPosition(history, base + end);
        if (broken != null) {
            throw broken;
        }
        return ackWanted;
    }

    private void report(Exception fault) {
        if (stopping) {
            return;
        }
        String text = partition.name() + ": " + TransferException.describe(fault);
        if (!text.equals(error)) {
            progress.note(text + "; trying again");
        }
        error = text;
        progress.pause(RECONNECT_PAUSE);
    }

    private void closeLink() {
        Optional.ofNullable(link).ifPresent(RespConnection::close);
    }
}
