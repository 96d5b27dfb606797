package dev.redshank.rig.disk;

import static dev.redshank.rig.disk.WatchedFileSystem.unwrap;

import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.spi.FileSystemProvider;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Passes file operations on, and tells a {@link PageCache} of those that decide what outlasts a power cut. */
final class WatchedProvider extends FileSystemProvider {
    private record Listing(List<Path> paths) implements DirectoryStream<Path> {
        @Override
        public Iterator<Path> iterator() {
            return paths.iterator();
        }

        @Override
        public void close() {}
    }

    private final FileSystemProvider files;
    private final UnaryOperator<Path> wrap;
    private final PageCache cache;
    private final Runnable beforeStep;

    WatchedProvider(FileSystemProvider files, UnaryOperator<Path> wrap, PageCache cache, Runnable beforeStep) {
        this.beforeStep = beforeStep;
        this.files = files;
        this.wrap = wrap;
        this.cache = cache;
    }

    @Override
    public FileChannel newFileChannel(Path watched, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        Path path = unwrap(watched);
        if (options.contains(StandardOpenOption.DELETE_ON_CLOSE)) {
            cache.unlink(path);
            return files.newFileChannel(path, options, attributes);
        }
        FileChannel file = files.newFileChannel(path, options, attributes);
        if (Files.isDirectory(path)) {
            return new WatchedChannel(file, new PageCache.Inode(), () -> {
                beforeStep.run();
                cache.directorySynced(path);
            });
        }
        PageCache.Inode inode = cache.inodeOf(path);
        if (options.contains(StandardOpenOption.TRUNCATE_EXISTING)) {
            inode.truncated(0);
        }
        return new WatchedChannel(file, inode, () -> {
            beforeStep.run();
            inode.synced(file.size());
        });
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes) throws IOException {
        return newFileChannel(path, options, attributes);
    }

    @Override
    public void createDirectory(Path directory, FileAttribute<?>... attributes) throws IOException {
        files.createDirectory(unwrap(directory), attributes);
        cache.inodeOf(unwrap(directory));
    }

    @Override
    public void delete(Path path) throws IOException {
        beforeStep.run();
        cache.unlink(unwrap(path));
        files.delete(unwrap(path));
    }

    @Override
    public void move(Path from, Path to, CopyOption... options) throws IOException {
        files.checkAccess(unwrap(from));
        beforeStep.run();
        cache.unlink(unwrap(to));
        files.move(unwrap(from), unwrap(to), options);
        cache.renamed(unwrap(from), unwrap(to));
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(Path directory, DirectoryStream.Filter<? super Path> filter)
            throws IOException {
        List<Path> paths = new ArrayList<>();
        try (DirectoryStream<Path> stream =
                files.newDirectoryStream(unwrap(directory), path -> filter.accept(wrap.apply(path)))) {
            stream.forEach(path -> paths.add(wrap.apply(path)));
        }
        return new Listing(paths);
    }

    @Override
    public String getScheme() {
        return files.getScheme();
    }

    @Override
    public boolean isSameFile(Path one, Path other) throws IOException {
        return files.isSameFile(unwrap(one), unwrap(other));
    }

    @Override
    public boolean isHidden(Path path) throws IOException {
        return files.isHidden(unwrap(path));
    }

    @Override
    public FileStore getFileStore(Path path) throws IOException {
        return files.getFileStore(unwrap(path));
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
        files.checkAccess(unwrap(path), modes);
    }

    @Override
    public <V extends FileAttributeView> V getFileAttributeView(Path path, Class<V> type, LinkOption... options) {
        return files.getFileAttributeView(unwrap(path), type, options);
    }

    @Override
    public <A extends BasicFileAttributes> A readAttributes(Path path, Class<A> type, LinkOption... options)
            throws IOException {
        return files.readAttributes(unwrap(path), type, options);
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String names, LinkOption... options) throws IOException {
        return files.readAttributes(unwrap(path), names, options);
    }

    @Override
    public void setAttribute(Path path, String name, Object value, LinkOption... options) throws IOException {
        files.setAttribute(unwrap(path), name, value, options);
    }

    @Override
    public void copy(Path from, Path to, CopyOption... options) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> environment) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem getFileSystem(URI uri) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Path getPath(URI uri) {
        throw new UnsupportedOperationException();
    }
}
