package dev.redshank.transfer.destination;

import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbVisitor;
import dev.redshank.store.Value;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.report.WorkerPool;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Fills the target from RDB files. */
public final class FileLoad {
    private static final int MAX_ATTEMPTS = 3;
    private static final int READ_BYTES = 64 * 1024;

    public record File(Folder folder, String name, long bytes) {
        @Override
        public String toString() {
            return folder.locate(name);
        }
    }

    private FileLoad() {}

    /** Reads each file to its end, to verify files that have no manifest with a checksum. */
    public static void verify(List<File> files, Progress progress) {
        progress.startCounting(totalBytes(files));
        progress.enter(Status.Phase.VERIFYING, "");
        RdbVisitor counter = new RdbVisitor() {
            @Override
            public boolean leavesOut(String key) {
                return progress.skipsUnknownTypes();
            }

            @Override
            public void value(int database, Value value) {
                progress.addKeys(1);
            }
        };
        try {
            WorkerPool.forEach(files, file -> scan(file, counter, progress));
        } catch (IOException e) {
            throw new TransferException(TransferException.describe(e));
        }
    }

    public static void run(List<File> files, Target target, Progress progress) {
        for (int attempt = 1; ; attempt++) {
            target.prepare(attempt > 1);
            progress.startCounting(totalBytes(files));
            progress.enter(Status.Phase.COPYING, "");
            try {
                WorkerPool.forEach(files, file -> {
                    try (Pipeline pipeline = target.pipeline(false)) {
                        scan(file, target.loader(file.toString(), LayoutEntry.allSlots(), pipeline), progress);
                        pipeline.flush();
                    }
                });
                target.reportEvictions();
                return;
            } catch (IOException | TargetLostException e) {
                if (attempt == MAX_ATTEMPTS) {
                    throw new TransferException(
                            TransferException.describe(e) + "; the target holds a part of the data");
                }
                progress.note(TransferException.describe(e) + "; starting again");
                target.awaitPrimaries();
            }
        }
    }

    public static long totalBytes(List<File> files) {
        return files.stream().mapToLong(File::bytes).sum();
    }

    private static void scan(File file, RdbVisitor visitor, Progress progress) throws IOException {
        byte[] chunk = new byte[READ_BYTES];
        try (InputStream in = file.folder.read(file.name)) {
            ByteSource source = buffer -> {
                progress.checkCancelled();
                int count = in.readNBytes(chunk, 0, chunk.length);
                buffer.extend(count).put(0, chunk, 0, count);
                progress.addBytes(count);
                return count > 0;
            };
            if (Decoder.ofThisThread().scan(source, visitor).extraBytes() > 0 || in.read() >= 0) {
                throw new CorruptDataException("it goes on after the snapshot's end, as an AOF does");
            }
        } catch (CorruptDataException e) {
            throw new TransferException("cannot use " + file, e);
        } catch (IOException e) {
            throw new IOException("cannot read " + file + ": " + TransferException.describe(e), e);
        }
    }
}
