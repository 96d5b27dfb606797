package dev.redshank.transfer.backup;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Deletes old backups, once a new one is complete. Only whole backups of the same owner count, or are deleted. */
final class Retention {
    /** An unfinished backup is deleted only after this long without a write, since it may still be running. */
    private static final Duration ABANDONED_AFTER = Duration.ofHours(24);

    private Retention() {}

    static void apply(Folder folder, String newestName, BackupManifest newest, int keep, Instant now, Progress progress)
            throws IOException {
        List<BackupCatalog.Stored> others = BackupCatalog.of(folder).stream()
                .filter(backup -> !backup.name().isEmpty() && !backup.name().equals(newestName))
                .toList();
        for (BackupCatalog.Stored backup : others) {
            if (!backup.isFinished() && backup.modified().plus(ABANDONED_AFTER).isBefore(now)) {
                delete(folder, backup, progress);
            }
        }
        // A backup without keys may show an accident, so such backups displace only each other.
        List<BackupCatalog.Whole> displaced = BackupCatalog.whole(folder, others, progress).stream()
                .filter(old -> old.manifest().owner().equals(newest.owner()))
                .filter(old -> (old.manifest().keys() == 0) == (newest.keys() == 0))
                .skip(keep - 1L)
                .toList();
        for (BackupCatalog.Whole old : displaced) {
            delete(folder, old.backup(), progress);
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
