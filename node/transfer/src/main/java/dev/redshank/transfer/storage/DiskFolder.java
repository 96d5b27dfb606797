package dev.redshank.transfer.storage;

import dev.redshank.platform.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** A folder in the local file system. */
public final class DiskFolder implements Folder {
    public static final String UNFINISHED_SUFFIX = ".partial";

    private final Path root;

    public DiskFolder(Path root) {
        this.root = root;
    }

    @Override
    public List<Entry> list() throws IOException {
        List<Entry> entries = new ArrayList<>();
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), 2, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile()) {
                    entries.add(new Entry(
                            root.relativize(file).toString(),
                            attributes.size(),
                            attributes.lastModifiedTime().toInstant()));
                }
                return FileVisitResult.CONTINUE;
            }

            // Two failures are skipped: a volume's lost+found is unreadable, and another run may be deleting files.
            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                if (failure instanceof NoSuchFileException || file.endsWith("lost+found")) {
                    return FileVisitResult.CONTINUE;
                }
                throw failure;
            }
        });
        return entries;
    }

    @Override
    public InputStream read(String name) throws IOException {
        return Files.newInputStream(root.resolve(name));
    }

    @Override
    public Upload write(String name, long expectedBytes) throws IOException {
        Path file = root.resolve(name).toAbsolutePath();
        Path partial = root.resolve(name + UNFINISHED_SUFFIX);
        Disk.syncDirectoryOf(Files.createDirectories(Objects.requireNonNull(file.getParent())));
        FileChannel channel = Disk.create(partial);
        return new Upload() {
            @Override
            public void write(byte[] bytes) throws IOException {
                Disk.writeFully(channel, ByteBuffer.wrap(bytes));
            }

            @Override
            public void commit() throws IOException {
                channel.force(true);
                Disk.rename(partial, file);
            }

            @Override
            public void close() {
                try (channel) {
                    Files.deleteIfExists(partial);
                } catch (IOException _) {
                    // A leftover does no harm: its name says that it is unfinished, and retention removes it.
                }
            }
        };
    }

    @Override
    public void delete(String name) throws IOException {
        Path file = root.resolve(name);
        Files.deleteIfExists(file);
        try {
            Files.deleteIfExists(Objects.requireNonNull(file.getParent()));
        } catch (DirectoryNotEmptyException _) {
            // The directory is deleted with its last file.
        }
    }

    @Override
    public String locate(String name) {
        return root.resolve(name).toString();
    }
}
