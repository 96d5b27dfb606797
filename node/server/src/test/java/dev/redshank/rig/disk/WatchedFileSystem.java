package dev.redshank.rig.disk;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.Set;
import java.util.stream.Stream;

/** A view of a file system, whose paths lead every operation through a {@link WatchedProvider}. */
final class WatchedFileSystem extends FileSystem {
    private record WatchedPath(WatchedFileSystem view, Path path) implements InvocationHandler {
        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            if (method.getName().equals("getFileSystem")) {
                return view;
            }
            Object[] plain = arguments == null
                    ? null
                    : Stream.of(arguments)
                            .map(each -> each instanceof Path other ? unwrap(other) : each)
                            .toArray();
            try {
                Object result = method.invoke(path, plain);
                return result instanceof Path other ? view.wrap(other) : result;
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        }
    }

    private final FileSystem files;
    private final FileSystemProvider provider;

    WatchedFileSystem(FileSystem files, PageCache cache, Runnable beforeStep) {
        this.files = files;
        this.provider = new WatchedProvider(files.provider(), this::wrap, cache, beforeStep);
    }

    static Path unwrap(Path path) {
        return Proxy.isProxyClass(path.getClass()) ? ((WatchedPath) Proxy.getInvocationHandler(path)).path() : path;
    }

    @Override
    public FileSystemProvider provider() {
        return provider;
    }

    @Override
    public Path getPath(String first, String... more) {
        return wrap(files.getPath(first, more));
    }

    @Override
    public void close() throws IOException {
        files.close();
    }

    @Override
    public boolean isOpen() {
        return files.isOpen();
    }

    @Override
    public boolean isReadOnly() {
        return files.isReadOnly();
    }

    @Override
    public String getSeparator() {
        return files.getSeparator();
    }

    @Override
    public Set<String> supportedFileAttributeViews() {
        return files.supportedFileAttributeViews();
    }

    @Override
    public PathMatcher getPathMatcher(String pattern) {
        return path -> files.getPathMatcher(pattern).matches(unwrap(path));
    }

    @Override
    public Iterable<Path> getRootDirectories() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Iterable<FileStore> getFileStores() {
        throw new UnsupportedOperationException();
    }

    @Override
    public UserPrincipalLookupService getUserPrincipalLookupService() {
        throw new UnsupportedOperationException();
    }

    @Override
    public WatchService newWatchService() {
        throw new UnsupportedOperationException();
    }

    private Path wrap(Path path) {
        return (Path) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Path.class}, new WatchedPath(this, path));
    }
}
