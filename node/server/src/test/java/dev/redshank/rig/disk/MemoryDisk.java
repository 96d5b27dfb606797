package dev.redshank.rig.disk;

import com.github.marschall.memoryfilesystem.MemoryFileSystemBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.random.RandomGenerator;

/** A node's directory, on a file system in memory that knows which writes have been synced. */
public final class MemoryDisk {
    private interface FileWork {
        void run() throws IOException;
    }

    private static final String DIRECTORY = "/data";

    private final FileSystem fileSystem;
    private final PageCache cache;
    private Runnable observer = () -> {};

    public MemoryDisk() {
        try {
            FileSystem files = MemoryFileSystemBuilder.newLinux().build();
            cache = new PageCache(Files.createDirectory(files.getPath(DIRECTORY)));
            fileSystem = new WatchedFileSystem(files, cache, () -> observer.run());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path directory() {
        return fileSystem.getPath(DIRECTORY);
    }

    /** The same files, without the locks and open channels of the process that wrote them. */
    public MemoryDisk copy() {
        MemoryDisk copy = new MemoryDisk();
        unchecked(() -> cache.copyTo(copy.cache));
        return copy;
    }

    /** The files as a power cut might leave them: what was not synced is kept, torn or lost. */
    public MemoryDisk afterPowerCut(RandomGenerator random) {
        MemoryDisk copy = new MemoryDisk();
        unchecked(() -> cache.copyAfterPowerCutTo(copy.cache, random));
        return copy;
    }

    public String syncedContents() {
        StringBuilder contents = new StringBuilder();
        unchecked(() -> cache.appendSyncedTo(contents));
        return contents.toString();
    }

    /** Runs the observer before every sync, rename and deletion. */
    public void observe(Runnable newObserver) {
        observer = newObserver;
    }

    public void sync() {
        unchecked(cache::syncEverything);
    }

    public void close() {
        unchecked(fileSystem::close);
    }

    private static void unchecked(FileWork work) {
        try {
            work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
