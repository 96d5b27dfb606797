package dev.redshank.transfer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.transfer.destination.FileLoad;
import dev.redshank.transfer.report.Json;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.storage.DiskFolder;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredBackupsTest {
    private static final String CONTENTS = "not read here";
    private static final Instant NOW = Instant.parse("2026-03-10T00:00:00Z");

    @TempDir
    Path root;

    private final List<String> notes = new ArrayList<>();
    private final Progress progress = new Progress(notes::add);

    @Test
    void keepsTheNewestWholeBackupsAndCountsNoOthers() throws IOException {
        store("z-oldest", 1);
        store("y-good", 2);
        Files.delete(store("lacks-a-part", 3).resolve("part-0001.rdb"));
        Files.writeString(store("bad-manifest", 4).resolve(BackupManifest.FILE), "{");
        Files.delete(store("running", 5).resolve(BackupManifest.FILE));
        Path abandoned = store("abandoned", 6);
        Files.delete(abandoned.resolve(BackupManifest.FILE));
        for (String part : abandoned.toFile().list()) {
            Files.setLastModifiedTime(abandoned.resolve(part), FileTime.from(NOW.minus(Duration.ofDays(2))));
        }
        store("new", 7);
        Files.writeString(Files.createDirectory(root.resolve("foreign")).resolve("dump.rdb"), "");

        prune("new", 2);

        assertThat(root.toFile().list())
                .containsExactlyInAnyOrder("new", "y-good", "lacks-a-part", "bad-manifest", "running", "foreign");
    }

    @Test
    void restoresTheNewestFinishedBackupAndSaysWhatItSkipped() throws IOException {
        store("b", 1);
        Path newest = store("a", 2);
        Files.delete(store("c", 3).resolve(BackupManifest.FILE));
        assertThat(verify(root)).extracting(FileLoad.File::toString).allMatch(file -> file.startsWith(newest + "/"));
        assertThat(notes).anyMatch(note -> note.startsWith("skipping " + root.resolve("c")));
        assertThatThrownBy(() -> verify(root.resolve("c"))).hasMessageContaining("c/manifest.json is missing");
        assertThatThrownBy(() -> verify(root.resolve("d"))).hasMessageContaining("there is no backup in");
    }

    @Test
    void retentionLeavesTheBackupsOfOtherOwnersAndOfNone() throws IOException {
        edit(store("theirs", 1), "ours", "theirs");
        edit(store("unowned", 2), "\"owner\":\"ours\",", "");
        store("old", 3);
        store("new", 4);

        prune("new", 1);

        assertThat(BackupCatalog.list(new DiskFolder(root), 10, progress))
                .map(backup -> backup.name() + " " + backup.owner())
                .containsExactly("new ours", "unowned ", "theirs theirs");
    }

    @Test
    void aBackupWithoutKeysDisplacesNoneWithKeys() throws IOException {
        store("full", 1);
        edit(store("empty", 2), "\"keys\":1", "\"keys\":0");
        edit(store("new", 3), "\"keys\":1", "\"keys\":0");

        prune("new", 1);

        assertThat(root.toFile().list()).containsExactlyInAnyOrder("new", "full");
    }

    @Test
    void anUnreadableManifestStopsARestoreOnlyIfItMayBeTheNewest() throws IOException {
        Path unreadable = Files.writeString(store("a", 1).resolve(BackupManifest.FILE), "{");
        Files.setLastModifiedTime(unreadable, FileTime.from(NOW));
        Files.setLastModifiedTime(store("b", 2).resolve(BackupManifest.FILE), FileTime.from(NOW.plusSeconds(1)));
        assertThat(verify(root)).hasSize(2);

        Files.setLastModifiedTime(unreadable, FileTime.from(NOW.plusSeconds(2)));
        assertThatThrownBy(() -> verify(root)).hasMessageStartingWith("cannot use " + unreadable);
    }

    @Test
    void namesAPartThatIsMissingOrCut() throws IOException {
        Path part = store("only", 1).resolve("part-0001.rdb");
        Files.writeString(part, "cut");
        assertThatThrownBy(() -> verify(root)).hasMessageStartingWith(part + " is damaged: it has 3 bytes");
        Files.delete(part);
        assertThatThrownBy(() -> verify(root)).hasMessage(part + " is missing");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "formatVersion":1  | "formatVersion":2  | its format is version 2
            [101,16383]        | [102,16383]        | no part holds slot 101
            [101,16383]        | [100,16383]        | in another part too
            [101,16383]        | [101,16384]        | invalid
            [101,16383]        | [101,null]         | null
            part-0001.rdb      | ../part-0001.rdb   | no part
            part-0001.rdb      | part-0000.rdb      | named twice
            "sha256"           | "other"            | sha256
            2026-03-01         | yesterday          | its time is
            """)
    void refusesAManifestThatIsWrong(String good, String bad, String fault) throws IOException {
        Path manifest = store("only", 1).resolve(BackupManifest.FILE);
        Files.writeString(manifest, Files.readString(manifest).replace(good, bad));
        assertThatThrownBy(() -> verify(root))
                .hasMessageContaining(manifest.toString())
                .hasMessageContaining(fault);
    }

    private List<FileLoad.File> verify(Path folder) {
        return new Restore(new DiskFolder(folder), progress).verify();
    }

    private void prune(String newest, int keep) throws IOException {
        Folder folder = new DiskFolder(root);
        Retention.apply(
                folder, newest, BackupManifest.read(folder, newest + "/" + BackupManifest.FILE), keep, NOW, progress);
    }

    private void edit(Path backup, String from, String to) throws IOException {
        Path manifest = backup.resolve(BackupManifest.FILE);
        Files.writeString(manifest, Files.readString(manifest).replace(from, to));
    }

    private Path store(String name, int day) throws IOException {
        Path backup = Files.createDirectory(root.resolve(name));
        List<BackupManifest.Part> parts =
                List.of(part(backup, 0, List.of(0, 100)), part(backup, 1, List.of(101, 16383)));
        Instant time = Instant.parse("2026-03-0" + day + "T00:00:00Z");
        Files.writeString(
                backup.resolve(BackupManifest.FILE), Json.line(BackupManifest.of(time, "source", "ours", parts)));
        return backup;
    }

    private static BackupManifest.Part part(Path backup, int number, List<Integer> slots) throws IOException {
        String file = "part-000" + number + ".rdb";
        Files.setLastModifiedTime(Files.writeString(backup.resolve(file), CONTENTS), FileTime.from(NOW));
        MessageDigest digest = Checksum.start();
        digest.update(CONTENTS.getBytes(UTF_8));
        return new BackupManifest.Part(
                file, List.of(slots), 1, CONTENTS.length(), Checksum.finish(digest), "node", false);
    }
}
