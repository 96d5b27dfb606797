package dev.redshank.feature.persistence;

import dev.redshank.aof.AofManifest;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The AOF's files, and the blocking operations on them. After start-up only the AOF's executor uses it, except to sync. */
final class AofDirectory {
    private final Path directory;
    private final String name;

    /** The manifest as it is on disk. */
    private AofManifest manifest = AofManifest.EMPTY;

    private boolean manifestRead;
    private AofManifest.@Nullable Part increment;
    private volatile @Nullable FileChannel channel;
    private long incrementBytes;

    AofDirectory(Path directory, String name) {
        this.directory = directory;
        this.name = name;
    }

    Path manifestFile() {
        return file(name + AofManifest.SUFFIX);
    }

    /** Where a rewrite puts its snapshot, which {@link #commit} then gives its real name. */
    Path pendingBase() {
        return file(name + ".base.pending");
    }

    /** The files that the manifest lists, or none without one. */
    List<Path> readManifest() throws IOException {
        manifest = Files.exists(manifestFile()) ? AofManifest.read(manifestFile()) : AofManifest.EMPTY;
        manifestRead = true;
        return manifest.parts().stream().map(part -> part.in(directory)).toList();
    }

    /**
     * Files without a manifest mean that it was lost, and starting afresh would replace them. The exception is a crash
     * while the first AOF was being made, which the marker file shows.
     */
    boolean holdsUnlistedData() throws IOException {
        if (!Files.isDirectory(directory) || Files.exists(firstRunMarker())) {
            return false;
        }
        try (Stream<Path> files = Files.list(directory)) {
            String prefix = Text.toUnicode(name) + ".";
            return files.map(file -> String.valueOf(file.getFileName()))
                    .anyMatch(found -> found.startsWith(prefix) && (found.endsWith(".rdb") || found.endsWith(".aof")));
        }
    }

    /** Goes on writing where the loaded files end. */
    void resume() throws IOException {
        if (manifest.increments().isEmpty()) {
            rotate(true);
            return;
        }
        increment = manifest.increments().getLast();
        FileChannel opened = FileChannel.open(increment.in(directory), StandardOpenOption.WRITE);
        incrementBytes = opened.size();
        channel = opened;
        // The last run may have been killed before its fsync, and this run reports what it has loaded as synced.
        sync();
    }

    /** After a failure the same bytes can be appended again: they overwrite whatever part of them was written. */
    void append(ByteBuffer bytes) throws IOException {
        FileChannel open = Objects.requireNonNull(channel);
        long end = incrementBytes;
        while (bytes.hasRemaining()) {
            end += open.write(bytes, end);
        }
        incrementBytes = end;
    }

    /** May run on another thread. A file that has been closed was synced first. */
    void sync() throws IOException {
        FileChannel open = channel;
        try {
            if (open != null) {
                open.force(false);
            }
        } catch (ClosedChannelException _) {
            // Another thread has closed the file, and it synced the file first.
        }
    }

    /**
     * Starts a new increment. One that continues the listed files is listed at once; one that continues a base that is
     * still being written is listed with that base.
     */
    void rotate(boolean continuesListedFiles) throws IOException {
        create();
        long sequence = 1 + Math.max(increment == null ? 0 : increment.sequence(), highest(manifest.increments()));
        AofManifest.Part next = new AofManifest.Part(name + "." + sequence + ".incr.aof", sequence);
        FileChannel created = Disk.create(next.in(directory));
        try {
            if (continuesListedFiles) {
                // The current file is synced first, so that a crash cannot leave a truncated file before the new one.
                sync();
                store(manifest.withIncrement(next));
            }
        } catch (IOException e) {
            created.close();
            throw e;
        }
        close();
        increment = next;
        incrementBytes = 0;
        channel = created;
    }

    /** Makes the pending base, with the current increment if there is one, the whole AOF. Returns their size. */
    long commit(boolean rdbBase) throws IOException {
        create();
        long sequence = 1 + highest(manifest.base().stream().toList());
        AofManifest.Part base =
                new AofManifest.Part(name + "." + sequence + (rdbBase ? ".base.rdb" : ".base.aof"), sequence);
        List<AofManifest.Part> old = Stream.concat(manifest.parts().stream(), manifest.history().stream())
                .toList();
        sync();
        Disk.rename(pendingBase(), base.in(directory));
        store(new AofManifest(Optional.of(base), increment == null ? List.of() : List.of(increment), List.of()));
        Files.deleteIfExists(firstRunMarker());
        for (AofManifest.Part part : old) {
            if (manifest.parts().stream().noneMatch(kept -> kept.name().equals(part.name()))) {
                Files.deleteIfExists(part.in(directory));
            }
        }
        return Files.size(base.in(directory)) + incrementBytes;
    }

    /** Closes the current increment, and removes it if no manifest came to list it. */
    void close() throws IOException {
        FileChannel open = channel;
        AofManifest.Part closed = increment;
        channel = null;
        increment = null;
        incrementBytes = 0;
        if (open != null && closed != null) {
            open.close();
            if (!manifest.increments().contains(closed)) {
                Files.deleteIfExists(closed.in(directory));
            }
        }
    }

    /** Makes the directory, and reads an earlier run's manifest so that its files are replaced and not overwritten. */
    void create() throws IOException {
        if (!Files.isDirectory(directory)) {
            Disk.syncDirectoryOf(Files.createDirectories(directory));
        }
        if (!manifestRead) {
            readManifest();
        }
        if (manifest.parts().isEmpty() && Files.notExists(firstRunMarker())) {
            Disk.syncDirectoryOf(Files.createFile(firstRunMarker()));
        }
    }

    private void store(AofManifest newManifest) throws IOException {
        Disk.replace(manifestFile(), newManifest.format());
        manifest = newManifest;
    }

    private Path firstRunMarker() {
        return file(name + ".starting");
    }

    private Path file(String fileName) {
        return directory.resolve(Text.toUnicode(fileName));
    }

    private static long highest(List<AofManifest.Part> parts) {
        return parts.stream().mapToLong(AofManifest.Part::sequence).max().orElse(0);
    }
}
