package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A queue of bytes in a temporary file, written and read off the data thread. The file has no name once it is open. */
final class DiskQueue {
    private static final String EXECUTOR = "replication";
    private static final int MAX_QUEUED_WRITE_BYTES = 4 * 1024 * 1024;
    private static final int READ_BYTES = 1000 * 1024;

    private final Dataset dataset;
    private final Runnable onProgress;
    private final Consumer<IOException> onFailure;
    private long written;
    private long read;
    private long queuedWriteBytes;
    private boolean reading;
    private boolean closed;

    /** Used on the executor only. */
    private @Nullable FileChannel file;

    DiskQueue(Dataset dataset, Runnable onProgress, Consumer<IOException> onFailure) {
        this.dataset = dataset;
        this.onProgress = onProgress;
        this.onFailure = onFailure;
    }

    boolean isEmpty() {
        return read == written;
    }

    /** The size of the file, which shrinks only when the queue is closed. */
    long fileBytes() {
        return written;
    }

    long unreadBytes() {
        return written - read;
    }

    boolean isBacklogged() {
        return queuedWriteBytes > MAX_QUEUED_WRITE_BYTES;
    }

    void add(Slice bytes) {
        Buffer copy = new Buffer(dataset.keyspace().storage().diskQueues()).append(bytes);
        ByteBuffer source = copy.contents().asByteBuffer();
        Path directory = dataset.settings().directory.path();
        written += copy.length();
        queuedWriteBytes += copy.length();
        onExecutor(() -> Disk.writeFully(open(directory), source), copy, () -> queuedWriteBytes -= copy.length());
    }

    /** Starts to fetch the next bytes, unless a fetch is under way. They are valid while the consumer runs. */
    void take(Consumer<Slice> consumer) {
        if (reading || isEmpty()) {
            return;
        }
        reading = true;
        long from = read;
        Buffer chunk = new Buffer(dataset.allocator());
        ByteBuffer target =
                chunk.extend((int) Math.min(READ_BYTES, unreadBytes())).asByteBuffer();
        onExecutor(() -> readFully(target, from), chunk, () -> {
            reading = false;
            read += chunk.length();
            consumer.accept(chunk.contents());
        });
    }

    void close() {
        closed = true;
        Loop.Blocking closeFile = () -> {
            if (file != null) {
                file.close();
            }
        };
        dataset.loop().offload(EXECUTOR, closeFile, _ -> {});
    }

    private void onExecutor(Loop.Blocking work, Buffer borrowed, Runnable afterwards) {
        dataset.loop().offload(EXECUTOR, work, failure -> {
            try (borrowed) {
                if (!closed && failure.isPresent()) {
                    onFailure.accept(failure.get());
                } else if (!closed) {
                    afterwards.run();
                    onProgress.run();
                }
            }
        });
    }

    private FileChannel open(Path directory) throws IOException {
        if (file == null) {
            Path path = Files.createTempFile(directory, "temp-replica-", "");
            file = FileChannel.open(
                    path, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
        }
        return file;
    }

    private void readFully(ByteBuffer target, long from) throws IOException {
        while (target.hasRemaining()) {
            if (file == null || file.read(target, from + target.position()) < 0) {
                throw new EOFException("the temporary file is shorter than what was written to it");
            }
        }
    }
}
