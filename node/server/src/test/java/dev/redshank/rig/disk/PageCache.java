package dev.redshank.rig.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/**
 * Knows what a power cut would leave of a disk. A file keeps the bytes that it had at its last fsync, and a directory
 * keeps the names that it had at its own. Files are taken to grow at their end only.
 */
final class PageCache {
    /** A file or a directory, under whatever name. */
    static final class Inode {
        private long syncedBytes;

        /** The contents of a file that has lost its name, which a power cut may give back. */
        private byte[] orphaned;

        void synced(long bytes) {
            syncedBytes = bytes;
        }

        void truncated(long bytes) {
            syncedBytes = Math.min(syncedBytes, bytes);
        }

        private Inode copy() {
            Inode copy = new Inode();
            copy.syncedBytes = syncedBytes;
            copy.orphaned = orphaned;
            return copy;
        }
    }

    private final Path root;
    private final Map<String, Inode> names = new TreeMap<>();
    private final Map<String, Inode> syncedNames = new TreeMap<>();

    PageCache(Path root) {
        this.root = root;
    }

    Inode inodeOf(Path path) {
        return names.computeIfAbsent(nameOf(path), _ -> new Inode());
    }

    /** Call it before the file is deleted or replaced. */
    void unlink(Path path) throws IOException {
        Inode inode = names.remove(nameOf(path));
        if (inode != null && Files.isRegularFile(path)) {
            inode.orphaned = read(path);
        }
    }

    void renamed(Path from, Path to) {
        names.put(nameOf(to), names.remove(nameOf(from)));
    }

    void directorySynced(Path directory) {
        String parent = nameOf(directory);
        syncedNames.keySet().removeIf(name -> parentOf(name).equals(parent));
        names.keySet().stream()
                .filter(name -> parentOf(name).equals(parent))
                .forEach(name -> syncedNames.put(name, names.get(name)));
    }

    void syncEverything() throws IOException {
        for (var entry : names.entrySet()) {
            Path path = root.resolve(entry.getKey());
            entry.getValue().synced(Files.isRegularFile(path) ? Files.size(path) : 0);
        }
        syncedNames.clear();
        syncedNames.putAll(names);
    }

    /** Gives an empty disk the same files, with the same writes unsynced. */
    void copyTo(PageCache target) throws IOException {
        Map<Inode, Inode> copies = new HashMap<>();
        syncedNames.forEach((name, inode) -> target.syncedNames.put(name, copies.computeIfAbsent(inode, Inode::copy)));
        for (var entry : names.entrySet()) {
            target.create(entry.getKey(), contentsOf(entry.getValue()));
            target.names.put(entry.getKey(), copies.computeIfAbsent(entry.getValue(), Inode::copy));
        }
    }

    /** Gives an empty disk the synced names or the latest ones, and of each file its synced bytes and some of the rest. */
    void copyAfterPowerCutTo(PageCache target, RandomGenerator random) throws IOException {
        for (var entry : (random.nextBoolean() ? syncedNames : names).entrySet()) {
            byte[] contents = contentsOf(entry.getValue());
            if (contents != null) {
                int synced = (int) entry.getValue().syncedBytes;
                contents = Arrays.copyOf(
                        contents, random.nextBoolean() ? synced : random.nextInt(synced, contents.length + 1));
            }
            if (Files.isDirectory(target.root.resolve(parentOf(entry.getKey())))) {
                target.create(entry.getKey(), contents);
            }
        }
        target.syncEverything();
    }

    void appendSyncedTo(StringBuilder all) throws IOException {
        for (Inode inode : syncedNames.values()) {
            byte[] contents = contentsOf(inode);
            if (contents != null) {
                all.append(new String(contents, 0, (int) inode.syncedBytes, ISO_8859_1));
            }
        }
    }

    /** The contents of a directory are null. */
    private byte[] contentsOf(Inode inode) throws IOException {
        for (var entry : names.entrySet()) {
            if (entry.getValue().equals(inode)) {
                Path path = root.resolve(entry.getKey());
                return Files.isDirectory(path) ? null : read(path);
            }
        }
        return inode.orphaned;
    }

    private void create(String name, byte[] contents) throws IOException {
        Path path = root.resolve(name);
        if (contents == null) {
            Files.createDirectories(path);
        } else if (contents.length == 0) {
            Files.createFile(path);
        } else {
            Files.write(path, contents);
        }
        names.put(name, new Inode());
    }

    /** An empty file is not opened, because it may be a lock file that is held. */
    private static byte[] read(Path path) throws IOException {
        return Files.size(path) == 0 ? new byte[0] : Files.readAllBytes(path);
    }

    private String nameOf(Path path) {
        return root.relativize(path.toAbsolutePath().normalize()).toString();
    }

    private static String parentOf(String name) {
        return name.substring(0, Math.max(0, name.lastIndexOf('/')));
    }
}
