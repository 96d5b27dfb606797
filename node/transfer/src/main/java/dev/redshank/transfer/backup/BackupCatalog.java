package dev.redshank.transfer.backup;

import dev.redshank.transfer.storage.DiskFolder;
import dev.redshank.transfer.storage.Folder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The backups in a folder, each in a folder of its own. The empty name means that the folder itself is one. */
final class BackupCatalog {
    /** One backup's folder: its name, and its files by name. */
    record Stored(String name, Map<String, Folder.Entry> files) {
        boolean isFinished() {
            return files.containsKey(BackupManifest.FILE);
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
}
