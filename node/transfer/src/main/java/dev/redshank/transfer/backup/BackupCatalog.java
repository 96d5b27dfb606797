package dev.redshank.transfer.backup;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.DiskFolder;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The backups in a folder, each in a folder of its own. The empty name means that the folder itself is one. */
public final class BackupCatalog {
    /** A backup whose files are all there, with the right sizes. */
    record Whole(Stored backup, BackupManifest manifest) {}

    /** One backup's folder: its name, and its files by name. */
    record Stored(String name, Map<String, Folder.Entry> files) {
        boolean isFinished() {
            return files.containsKey(BackupManifest.FILE);
        }

        /** When its last file was written. */
        Instant modified() {
            return files.values().stream()
                    .map(Folder.Entry::modified)
                    .max(Comparator.naturalOrder())
                    .orElse(Instant.EPOCH);
        }

        String path(String file) {
            return name.isEmpty() ? file : name + "/" + file;
        }

        /** What is wrong with a part, as far as a listing shows. */
        Optional<String> faultOf(BackupManifest.Part part) {
            Folder.Entry file = files.get(part.file());
            if (file == null) {
                return Optional.of("is missing");
            }
            return file.bytes() == part.bytes()
                    ? Optional.empty()
                    : Optional.of("is damaged: it has " + file.bytes() + " bytes, and should have " + part.bytes());
        }
    }

    private BackupCatalog() {}

    /** Lists the folders that hold a manifest or a part. */
    static List<Stored> of(Folder folder) {
        Map<String, Map<String, Folder.Entry>> found = new TreeMap<>();
        for (Folder.Entry entry : folder.listOrFail()) {
            int slash = entry.name().indexOf('/');
            String file = entry.name().substring(slash + 1);
            String finished = file.replace(DiskFolder.UNFINISHED_SUFFIX, "");
            if (finished.equals(BackupManifest.FILE)
                    || BackupManifest.PART_FILE.matcher(finished).matches()) {
                found.computeIfAbsent(entry.name().substring(0, Math.max(0, slash)), _ -> new TreeMap<>())
                        .put(file, entry);
            }
        }
        return found.entrySet().stream()
                .map(backup -> new Stored(backup.getKey(), backup.getValue()))
                .toList();
    }

    /** Describes the newest whole backups, newest first. */
    public static List<Status.Listed> list(Folder folder, int limit, Progress progress) {
        List<Stored> latest = of(folder).stream()
                .sorted(Comparator.comparing(Stored::modified).reversed())
                .limit(limit)
                .toList();
        return whole(folder, latest, progress).stream()
                .map(whole -> new Status.Listed(
                        whole.backup.name(),
                        whole.manifest.createdAt(),
                        whole.manifest.keys(),
                        whole.manifest.parts().stream()
                                .mapToLong(BackupManifest.Part::bytes)
                                .sum(),
                        whole.manifest.owner()))
                .toList();
    }

    /** Those of the backups that are whole, newest first. A damaged one is noted. */
    static List<Whole> whole(Folder folder, List<Stored> backups, Progress progress) {
        List<Whole> found = new ArrayList<>();
        for (Stored backup : backups.stream().filter(Stored::isFinished).toList()) {
            try {
                BackupManifest manifest = BackupManifest.read(folder, backup.path(BackupManifest.FILE));
                for (BackupManifest.Part part : manifest.parts()) {
                    Optional<String> fault = backup.faultOf(part);
                    if (fault.isPresent()) {
                        throw new IOException(part.file() + " " + fault.get());
                    }
                }
                found.add(new Whole(backup, manifest));
            } catch (IOException e) {
                progress.note("neither counting nor deleting " + folder.locate(backup.name()) + ": "
                        + TransferException.describe(e));
            }
        }
        found.sort(Comparator.comparing((Whole whole) -> whole.manifest.time()).reversed());
        return found;
    }
}
