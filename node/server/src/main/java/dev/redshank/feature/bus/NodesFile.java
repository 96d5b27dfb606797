package dev.redshank.feature.bus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.cluster.topology.NodesParser;
import dev.redshank.cluster.topology.NodesWriter;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.config.StartupException;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

/** nodes.conf on disk, locked against other processes for as long as this one runs. */
public final class NodesFile {
    private static final long MAX_BYTES = 16 << 20;

    private final Path path;
    private final FileLock lock;

    private NodesFile(Path path, FileLock lock) {
        this.path = path;
        this.lock = lock;
    }

    /** The lock is on a file of its own, since each write replaces nodes.conf with a new one. */
    public static NodesFile open(Path path) {
        Path lockPath = path.resolveSibling(path.getFileName() + ".lock");
        try {
            FileLock lock = FileChannel.open(lockPath, StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                    .tryLock();
            if (lock == null) {
                throw new StartupException("The cluster configuration file " + path
                        + " is already used by another node. Give each node its own dir or cluster-config-file.");
            }
            return new NodesFile(path, lock);
        } catch (IOException e) {
            throw new StartupException("Cannot lock " + lockPath + ": " + Disk.describe(e));
        }
    }

    /** Empty for a node that has never run. */
    public Optional<Topology> read() {
        try {
            if (Files.size(path) > MAX_BYTES) {
                throw new StartupException(path + " is too large to be a cluster configuration file");
            }
            String text = Files.readString(path, ISO_8859_1);
            return text.isEmpty() ? Optional.empty() : Optional.of(NodesParser.parse(text));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new StartupException("Cannot read " + path + ": " + Disk.describe(e));
        } catch (NodesParser.CorruptException e) {
            throw new StartupException("Corrupt cluster configuration file " + path + ": " + e.getMessage());
        }
    }

    /** Blocks until the contents are durable. */
    void write(String contents) throws IOException {
        if (!lock.isValid()) {
            throw new IOException("its lock has been lost");
        }
        try {
            Disk.replace(path, contents.getBytes(ISO_8859_1));
        } catch (IOException e) {
            // Each start writes the file anew. That must not keep a node with a full disk from serving.
            if (!Files.isRegularFile(path) || !NodesWriter.sameState(contents, Files.readString(path, ISO_8859_1))) {
                throw e;
            }
            Disk.sync(path);
        }
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
