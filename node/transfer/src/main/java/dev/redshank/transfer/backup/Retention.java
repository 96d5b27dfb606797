package dev.redshank.transfer.backup;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Deletes old backups, once a new one is complete. Only whole backups count towards those that are kept. */
final class Retention {
    /** An unfinished backup is deleted only after this long without a write, since it may still be running. */
    private static final Duration ABANDONED_AFTER = Duration.ofHours(24);

    private record Whole(BackupCatalog.Stored backup, Instant time) {}

    private Retention() {}

    static void apply(Folder folder, String newest, int keep, Instant now, Progress progress) throws IOException {
        List<Whole> others = new ArrayList<>();
        for (BackupCatalog.Stored backup : BackupCatalog.of(folder)) {
            if (backup.name().isEmpty() || backup.name().equals(newest)) {
                continue;
            }
            if (backup.isFinished()) {
                timeIfWhole(folder, backup, progress).ifPresent(time -> others.add(new Whole(backup, time)));
            } else if (backup.files().values().stream()
                    .allMatch(file -> file.modified().plus(ABANDONED_AFTER).isBefore(now))) {
                delete(folder, backup, progress);
            }
        }
        others.sort(Comparator.comparing(Whole::time).reversed());
        for (Whole old : others.stream().skip(keep - 1L).toList()) {
            delete(folder, old.backup, progress);
        }
    }

    private static Optional<Instant> timeIfWhole(Folder folder, BackupCatalog.Stored backup, Progress progress) {
        try {
            BackupManifest manifest = BackupManifest.read(folder, backup.path(BackupManifest.FILE));
            for (BackupManifest.Part part : manifest.parts()) {
                Optional<String> fault = backup.faultOf(part);
                if (fault.isPresent()) {
                    throw new IOException(part.file() + " " + fault.get());
                }
            }
            return Optional.of(manifest.time());
        } catch (IOException e) {
            progress.note("neither counting nor deleting " + folder.locate(backup.name()) + ": "
                    + TransferException.describe(e));
            return Optional.empty();
        }
    }

    /** Deletes the manifest first, so that a partly deleted backup never looks complete. */
    private static void delete(Folder folder, BackupCatalog.Stored backup, Progress progress) throws IOException {
        folder.delete(backup.path(BackupManifest.FILE));
        for (Folder.Entry file : backup.files().values()) {
            folder.delete(file.name());
        }
        progress.note("deleted " + folder.locate(backup.name()));
    }
}
