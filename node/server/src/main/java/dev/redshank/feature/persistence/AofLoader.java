package dev.redshank.feature.persistence;

import dev.redshank.aof.CommandFile;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.resp.Request;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Loads the files of an AOF in order. Only the last may be cut off, and only then is a file changed. */
final class AofLoader {
    private final Dataset dataset;
    private final Loading loading;
    private final AofSettings settings;
    private final AofHost host;
    private final AnnotationReader annotations = new AnnotationReader();

    AofLoader(Dataset dataset, Loading loading, AofSettings settings, AofHost host) {
        this.dataset = dataset;
        this.loading = loading;
        this.settings = settings;
        this.host = host;
    }

    /** A failure's message names the file. */
    RdbMetadata load(List<Path> files) throws IOException {
        Path current = files.getFirst();
        try {
            long totalBytes = 0;
            for (Path file : files) {
                current = file;
                totalBytes += Files.size(file);
            }
            loading.begin(Loading.Mode.BLOCKING, totalBytes);
            for (int i = 0; i < files.size(); i++) {
                current = files.get(i);
                loadFile(current, i == files.size() - 1);
            }
            return annotations.metadata();
        } catch (IOException e) {
            throw new IOException(current + ": " + Disk.describe(e), e);
        } finally {
            loading.end();
        }
    }

    private void loadFile(Path path, boolean last) throws IOException {
        try (FileChannel file = FileChannel.open(path);
                AofHost.Replayer replayer = host.newReplayer()) {
            long start = CommandFile.startsWithRdb(file) ? loadPreamble(file) : 0;
            long wholeBytes = CommandFile.read(file, start, loading.read(file), dataset.keyspace(), visitor(replayer));
            if (wholeBytes < file.size()) {
                cutTail(path, wholeBytes, file.size(), last);
            }
        }
    }

    private long loadPreamble(FileChannel file) throws IOException {
        try (RdbInput in = new RdbInput(loading.read(file), dataset.allocator(), Long.MAX_VALUE)) {
            loading.loadRdb(in);
            return in.offset();
        }
    }

    private CommandFile.Visitor visitor(AofHost.Replayer replayer) {
        return new CommandFile.Visitor() {
            @Override
            public void command(Request request) throws CorruptDataException {
                annotations.command(request);
                replayer.replay(request);
            }

            @Override
            public void annotation(String line) {
                annotations.annotation(line);
            }

            @Override
            public void completed(long commandBytes) {
                annotations.completed(commandBytes, replayer.selectedDatabase());
            }
        };
    }

    private void cutTail(Path path, long wholeBytes, long size, boolean last) throws IOException {
        String fault = "at offset " + wholeBytes + ": it ends in the middle of a command or transaction";
        if (!last) {
            throw new CorruptDataException(fault + ", and it is not the last file");
        }
        if (!settings.loadTruncated.get()) {
            throw new CorruptDataException(
                    fault + "; set aof-load-truncated yes, or run: redshank check --repair " + path);
        }
        Disk.truncate(path, wholeBytes);
        dataset.log()
                .warning("The AOF " + path + " was cut off. Loaded everything up to offset " + wholeBytes
                        + ", and removed the " + (size - wholeBytes)
                        + " bytes of an unfinished command or transaction");
    }
}
