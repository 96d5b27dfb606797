package dev.redshank.rig.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MemoryDiskTest {
    private static final String ABSENT = "absent";

    @AutoClose
    private final MemoryDisk disk = new MemoryDisk();

    private final Path file = disk.directory().resolve("file");

    @Test
    void aPowerCutKeepsTheSyncedBytesAndAnyPrefixOfTheRest() throws IOException {
        sync(Files.writeString(file, "ab"));
        assertThat(possibleContents()).containsOnly("ab", ABSENT);
        sync(disk.directory());
        Files.writeString(file, "cd", StandardOpenOption.APPEND);
        assertThat(possibleContents()).containsOnly("ab", "abc", "abcd");
    }

    @Test
    void aRenameLastsOnlyOnceItsDirectoryIsSynced() throws IOException {
        Files.writeString(file, "old");
        disk.sync();
        Path temporary = Files.writeString(file.resolveSibling("temporary"), "new");
        sync(temporary);
        Files.move(temporary, file, StandardCopyOption.REPLACE_EXISTING);
        assertThat(possibleContents()).containsOnly("old", "new");
        sync(disk.directory());
        assertThat(possibleContents()).containsOnly("new");
    }

    /** The power fails after a restart of the process, which syncs nothing. */
    private Set<String> possibleContents() throws IOException {
        Set<String> contents = new HashSet<>();
        MemoryDisk restarted = disk.copy();
        for (int seed = 0; seed < 50; seed++) {
            MemoryDisk left = restarted.afterPowerCut(new SplittableRandom(seed));
            Path path = left.directory().resolve("file");
            contents.add(Files.exists(path) ? Files.readString(path) : ABSENT);
            left.close();
        }
        restarted.close();
        return contents;
    }

    private static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }
}
