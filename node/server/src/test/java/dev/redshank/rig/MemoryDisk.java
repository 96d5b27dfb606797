package dev.redshank.rig;

import com.github.marschall.memoryfilesystem.MemoryFileSystemBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A node's directory, on a file system in memory. */
final class MemoryDisk {
    private final FileSystem fileSystem;
    private final Path directory;

    MemoryDisk() {
        try {
            fileSystem = MemoryFileSystemBuilder.newLinux().build();
            directory = Files.createDirectory(fileSystem.getPath("/data"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path directory() {
        return directory;
    }

    /** The same files, without the locks and open channels of the process that wrote them. */
    MemoryDisk copy() {
        MemoryDisk copy = new MemoryDisk();
        try (Stream<Path> all = Files.walk(directory)) {
            for (Path path : all.toList()) {
                Path target = copy.fileSystem.getPath(path.toString());
                if (Files.isDirectory(path)) {
                    Files.createDirectories(target);
                } else if (Files.size(path) == 0) {
                    Files.createFile(target);
                } else {
                    Files.write(target, Files.readAllBytes(path));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return copy;
    }

    void close() {
        try {
            fileSystem.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
