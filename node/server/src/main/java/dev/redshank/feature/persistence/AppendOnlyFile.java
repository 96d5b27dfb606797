package dev.redshank.feature.persistence;

import dev.redshank.engine.LateBound;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.RdbMetadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The AOF as a whole: whether it is on, when it is rewritten, and how far the log is safe. */
public final class AppendOnlyFile {
    private static final long RETRY_MS = 1000;
    private static final long MAX_RETRY_MS = 60_000;

    /** Writes wait while the disk is this far behind. */
    private static final long MAX_UNWRITTEN_BYTES = 64L * 1024 * 1024;

    private enum State {
        OFF,
        /** The first rewrite is running, and until it ends the files on disk do not hold this data. */
        STARTING,
        ON
    }

    private final Dataset dataset;
    private final Snapshots snapshots;
    private final Loading loading;
    private final WriteLog writeLog;
    private final AofSettings settings;
    private final LateBound<AofHost> host;
    private final AofDirectory directory;
    private final AofWriter writer;
    private final Annotator annotator;
    private final WriteLog.Sink sink = this::append;
    private State state = State.OFF;
    private @Nullable AofRewrite rewrite;
    private Optional<IOException> rewriteFailure = Optional.empty();
    private long rewriteStartMs;
    private long lastRewriteMs = -1;
    private long nextRewriteMs = Long.MIN_VALUE;
    private long rewrites;
    private int consecutiveFailures;
    private long currentBytes;
    private long bytesAfterRewrite;

    public AppendOnlyFile(
            Dataset dataset, Snapshots snapshots, Loading loading, WriteLog writeLog, LateBound<AofHost> host) {
        this.dataset = dataset;
        this.snapshots = snapshots;
        this.loading = loading;
        this.writeLog = writeLog;
        this.settings = dataset.settings().aof;
        this.host = host;
        this.directory = new AofDirectory(
                dataset.settings().directory.resolve(settings.directoryName.get()), settings.fileName.get());
        this.writer = new AofWriter(dataset, settings, directory, host);
        this.annotator = new Annotator(settings, host, writeLog, dataset.clock());
        settings.enabled.onChange(this::restart);
    }

    /** Loads the AOF and goes on writing to it. Returns nothing, and stays off, if there is none. */
    public Optional<RdbMetadata> load() throws IOException {
        List<Path> files = listedFiles();
        Path singleFile = dataset.settings().directory.resolve(settings.fileName.get());
        if (files.isEmpty() && Files.notExists(singleFile)) {
            return Optional.empty();
        }
        writeLog.detach(sink);
        RdbMetadata metadata = new AofLoader(dataset, loading, settings, host.get())
                .load(files.isEmpty() ? List.of(singleFile) : files);
        if (files.isEmpty()) {
            dataset.log()
                    .notice("Loaded the single-file AOF " + singleFile + ". It is not read again, and may be removed.");
        } else if (settings.enabled.get()) {
            resume(files);
        }
        return Optional.of(metadata);
    }

    public boolean isOn() {
        return state == State.ON;
    }

    /** Whether this run has put its data into an AOF, even one that it does not keep up. */
    public boolean wasWritten() {
        return state != State.OFF || (rewrites > 0 && rewriteFailure.isEmpty());
    }

    public boolean isRewriting() {
        return rewrite != null;
    }

    public Optional<IOException> rewriteFailure() {
        return rewriteFailure;
    }

    /** Why writes must be refused. */
    public Optional<IOException> failure() {
        return state == State.OFF ? Optional.empty() : writer.failure();
    }

    public boolean isBacklogged() {
        return writer.unwrittenBytes() > MAX_UNWRITTEN_BYTES;
    }

    public long unwrittenBytes() {
        return writer.unwrittenBytes();
    }

    /** Whether a reply promises that its write has been synced. */
    public boolean syncsEveryWrite() {
        return isOn() && settings.fsync.get() == AofSettings.Fsync.ALWAYS;
    }

    /**
     * The position of the log up to which writes may be acknowledged. Even without a sync they must have reached the
     * system, so that killing the process loses none. While the disk fails, only {@code always} goes on holding them.
     */
    public long acknowledgeablePosition() {
        if (syncsEveryWrite()) {
            return writer.synced().position();
        }
        return isOn() && writer.failure().isEmpty() ? writer.written().position() : Long.MAX_VALUE;
    }

    public boolean hasSynced(long position) {
        return isOn() && writer.synced().position() >= position;
    }

    /** The replication offset up to which the stream is synced, or -1. */
    public long syncedStreamOffset() {
        return !isOn()
                ? -1
                : writer.isFullySynced()
                        ? host.get().streamOffset()
                        : writer.synced().streamOffset();
    }

    /** The replication offset up to which killing the process loses no write. */
    public long writtenStreamOffset() {
        return isOn() && writer.failure().isEmpty() && writer.unwrittenBytes() > 0
                ? writer.written().streamOffset()
                : Long.MAX_VALUE;
    }

    public void syncSoon() {
        writer.syncSoon();
    }

    /**
     * Starts the AOF from a new base, or stops it, as the appendonly directive says. It is also needed after the data
     * has changed outside the write log.
     */
    public void restart() {
        stop();
        if (settings.enabled.get()) {
            state = State.STARTING;
            startRewrite();
        }
    }

    /** Stops logging. The files keep what has been logged. */
    public void stop() {
        cancelRewrite();
        writeLog.detach(sink);
        if (state != State.ON || writer.failure().isPresent()) {
            writer.discard();
        }
        if (state != State.OFF) {
            writer.then(
                    this::syncAndClose,
                    failure ->
                            failure.ifPresent(e -> dataset.log().warning("Cannot close the AOF: " + Disk.describe(e))));
        }
        state = State.OFF;
    }

    public void startRewrite() {
        rewriteStartMs = dataset.clock().elapsedMs();
        rewrite = new AofRewrite(dataset, directory, writer, new RewriteOwner());
        rewrite.start(snapshots);
    }

    /** Reports once everything that has been logged is on disk, or cannot be. Writes must be paused. */
    public void settle(Consumer<Optional<IOException>> whenDone) {
        Optional<IOException> failure =
                failure().or(() -> state == State.STARTING && rewrite == null ? rewriteFailure : Optional.empty());
        if (failure.isPresent() || (state == State.OFF && writer.isIdle())) {
            whenDone.accept(failure);
        } else if (isOn() && writer.isIdle()) {
            cancelRewrite();
            annotator.mark(writer.batchEndingAt(writeLog.position()));
            writer.then(directory::sync, whenDone);
        } else {
            dataset.loop().after(5, () -> settle(whenDone));
        }
    }

    /** Starts to write what this turn has logged. */
    public void flush() {
        if (state != State.OFF) {
            writer.flush();
        }
    }

    public void tick() {
        if (isOn() && !loading.isActive() && writer.failure().isEmpty() && annotator.isOutdated()) {
            annotator.mark(writer.batchEndingAt(writeLog.position()));
        }
        writer.tick(snapshots.isRunning());
        boolean wanted = state == State.STARTING || (isOn() && (writer.needsRewrite() || hasOutgrownItsBase()));
        if (wanted && rewrite == null && !loading.isActive() && dataset.clock().elapsedMs() >= nextRewriteMs) {
            startRewrite();
        }
    }

    public void describe(BiConsumer<String, Object> field) {
        field.accept("aof_enabled", state != State.OFF);
        field.accept("aof_rewrite_in_progress", isRewriting());
        field.accept("aof_rewrite_scheduled", state == State.STARTING && !isRewriting());
        field.accept("aof_last_rewrite_time_sec", lastRewriteMs < 0 ? -1 : lastRewriteMs / 1000);
        field.accept(
                "aof_current_rewrite_time_sec",
                isRewriting() ? (dataset.clock().elapsedMs() - rewriteStartMs) / 1000 : -1);
        field.accept("aof_last_bgrewrite_status", rewriteFailure.isPresent() ? "err" : "ok");
        field.accept("aof_rewrites", rewrites);
        field.accept("aof_rewrites_consecutive_failures", consecutiveFailures);
        field.accept("aof_last_write_status", failure().isPresent() ? "err" : "ok");
        if (state != State.OFF) {
            field.accept("aof_current_size", currentBytes);
            field.accept("aof_base_size", bytesAfterRewrite);
            field.accept("aof_buffer_length", writer.unwrittenBytes());
        }
    }

    private List<Path> listedFiles() throws IOException {
        try {
            List<Path> files = directory.readManifest();
            if (files.isEmpty() && directory.holdsUnlistedData()) {
                throw new IOException(
                        "it is missing, although the AOF's files are there; restore it, or move the directory away");
            }
            return files;
        } catch (IOException e) {
            throw new IOException(directory.manifestFile() + ": " + Disk.describe(e), e);
        }
    }

    private void resume(List<Path> files) throws IOException {
        directory.close();
        directory.resume();
        currentBytes = 0;
        for (Path file : files) {
            currentBytes += Files.size(file);
        }
        bytesAfterRewrite = Files.size(files.getFirst());
        state = State.ON;
        writer.rewrittenUpTo(now(), true);
        writeLog.attachFirst(sink);
        annotator.forget();
    }

    private void append(Slice commands) {
        Buffer batch = writer.batchEndingAt(writeLog.position());
        annotator.beforeCommands(batch, commands);
        batch.append(commands);
        currentBytes += commands.length();
    }

    private AofWriter.Point now() {
        return new AofWriter.Point(writeLog.position(), host.get().streamOffset());
    }

    private boolean hasOutgrownItsBase() {
        int percentage = settings.rewritePercentage.get();
        return percentage > 0
                && currentBytes > settings.rewriteMinBytes.get()
                && currentBytes * 100.0 >= bytesAfterRewrite * (100.0 + percentage);
    }

    private void cancelRewrite() {
        if (rewrite != null) {
            rewrite.cancel();
            rewrite = null;
        }
    }

    private void syncAndClose() throws IOException {
        directory.sync();
        directory.close();
    }

    private final class RewriteOwner implements AofRewrite.Owner {
        private boolean healsFailure;

        @Override
        public AofWriter.Point atInstant(AofRewrite begun) {
            healsFailure = writer.needsRewrite();
            if (state != State.OFF) {
                begun.rotate(isOn() && !healsFailure);
                writeLog.detach(sink);
                writeLog.attachFirst(sink);
                annotator.mark(writer.batchEndingAt(writeLog.position()));
            }
            return now();
        }

        @Override
        public void succeeded(AofWriter.Point shown, long bytes) {
            ended(Optional.empty());
            state = state == State.OFF ? State.OFF : State.ON;
            currentBytes = bytes + writer.unwrittenBytes();
            bytesAfterRewrite = currentBytes;
            writer.rewrittenUpTo(shown, healsFailure);
            host.get().durabilityChanged();
            dataset.log().notice("Rewrote the AOF");
        }

        @Override
        public void failed(IOException cause) {
            ended(Optional.of(cause));
            dataset.log().warning("Cannot rewrite the AOF: " + Disk.describe(cause));
            if (state == State.STARTING) {
                writeLog.detach(sink);
                writer.discard();
            }
        }

        private void ended(Optional<IOException> failure) {
            long now = dataset.clock().elapsedMs();
            rewrite = null;
            rewrites++;
            rewriteFailure = failure;
            lastRewriteMs = now - rewriteStartMs;
            consecutiveFailures = failure.isPresent() ? consecutiveFailures + 1 : 0;
            nextRewriteMs = now + Math.min(MAX_RETRY_MS, RETRY_MS * consecutiveFailures);
        }
    }
}
