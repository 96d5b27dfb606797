package dev.redshank.transfer.check;

import dev.redshank.aof.AofManifest;
import dev.redshank.aof.CommandFile;
import dev.redshank.config.Config;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbReader;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceListener;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;
import dev.redshank.type.builtin.BuiltInTypes;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Verifies files with the node's own readers, in bounded memory: keys are dropped again as it goes. */
public final class FileCheck {
    private static final long MAX_HELD_BYTES = 256L * 1024 * 1024;

    private final boolean repairs;
    private final PrintStream out;
    private final Keyspace keyspace;
    private long droppedKeys;
    private long commands;

    public FileCheck(boolean repairs, PrintStream out) {
        this.repairs = repairs;
        this.out = out;
        StoreSettings settings = new StoreSettings(new Config());
        settings.databases.set(StoreSettings.MAX_DATABASES);
        OffHeapStorage storage = OffHeapStorage.of(
                BuiltInTypes.ALL, new SlabAllocator(), settings, Clock.system(), new SplittableRandom());
        this.keyspace = new Keyspace(storage, false, KeyspaceListener.NONE, _ -> {});
    }

    /** Checks a file or an AOF directory, and returns whether a node can load it as it is now. */
    public boolean check(Path path) {
        Path current = path;
        try {
            current = Files.isDirectory(path) ? manifestIn(path) : path;
            List<Path> files = filesOf(current);
            for (int i = 0; i < files.size(); i++) {
                current = files.get(i);
                checkFile(current, i == files.size() - 1);
            }
            return true;
        } catch (IOException e) {
            out.println(current + ": " + Disk.describe(e));
            return false;
        }
    }

    private static Path manifestIn(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            List<Path> manifests = files.filter(FileCheck::isManifest).toList();
            if (manifests.size() != 1) {
                throw new IOException("it holds " + manifests.size() + " AOF manifests; name one file");
            }
            return manifests.getFirst();
        }
    }

    private static boolean isManifest(Path file) {
        return file.toString().endsWith(AofManifest.SUFFIX);
    }

    private static List<Path> filesOf(Path path) throws IOException {
        Path directory = Objects.requireNonNull(path.toAbsolutePath().getParent());
        return isManifest(path)
                ? AofManifest.read(path).parts().stream()
                        .map(part -> part.in(directory))
                        .toList()
                : List.of(path);
    }

    private void checkFile(Path path, boolean last) throws IOException {
        dropKeys();
        droppedKeys = 0;
        commands = 0;
        try (FileChannel file = FileChannel.open(path)) {
            boolean rdb = CommandFile.startsWithRdb(file) || path.toString().endsWith(".rdb");
            long start = rdb ? checkRdb(file) : 0;
            long wholeBytes = CommandFile.read(file, start, ByteSource.of(file), keyspace, _ -> commands++);
            if (wholeBytes < file.size()) {
                repairTail(path, file, wholeBytes, last);
            }
        }
        out.println(path + ": OK, " + (droppedKeys + keyspace.size()) + " keys in a snapshot and " + commands
                + " commands");
    }

    private long checkRdb(FileChannel file) throws IOException {
        ByteSource source = buffer -> {
            if (keyspace.size() > 0 && keyspace.storage().allocator().usedBytes() > MAX_HELD_BYTES) {
                dropKeys();
            }
            return ByteSource.of(file).readInto(buffer);
        };
        try (RdbInput in = new RdbInput(source, keyspace.storage().allocator(), Long.MAX_VALUE)) {
            RdbReader.load(in, keyspace);
            return in.offset();
        }
    }

    private void dropKeys() {
        keyspace.databases().stream()
                .filter(database -> database.size() > 0)
                .forEach(database -> droppedKeys += database.flush(false));
    }

    private void repairTail(Path path, FileChannel file, long wholeBytes, boolean last) throws IOException {
        long tailBytes = file.size() - wholeBytes;
        String fault = "at offset " + wholeBytes + ": it ends with " + tailBytes
                + " bytes of an unfinished command or transaction";
        if (!last || !repairs) {
            throw new CorruptDataException(
                    fault + (last ? "; --repair removes them" : ", and it is not the last file"));
        }
        Path copy = path.resolveSibling(path.getFileName() + ".tail-" + wholeBytes);
        try (FileChannel target = Disk.create(copy)) {
            for (long done = 0; done < tailBytes; ) {
                done += file.transferTo(wholeBytes + done, tailBytes - done, target);
            }
            target.force(true);
        }
        Disk.truncate(path, wholeBytes);
        out.println(
                path + ": removed " + tailBytes + " bytes from offset " + wholeBytes + " on, and kept them in " + copy);
    }
}
