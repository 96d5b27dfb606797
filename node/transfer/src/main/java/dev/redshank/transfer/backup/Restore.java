package dev.redshank.transfer.backup;

import dev.redshank.transfer.destination.FileLoad;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.report.WorkerPool;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds a backup and checks every byte of it, so that a damaged one never touches the target. */
public final class Restore {
    private final Folder folder;
    private final BackupCatalog.Stored backup;
    private final BackupManifest manifest;
    private final Progress progress;

    /** The folder is one backup, or holds several, of which the newest finished one is taken. */
    public Restore(Folder folder, Progress progress) {
        this.folder = folder;
        this.progress = progress;
        List<BackupCatalog.Stored> all = BackupCatalog.of(folder);
        List<BackupCatalog.Stored> candidates =
                !all.isEmpty() && all.getFirst().name().isEmpty() ? all.subList(0, 1) : all;
        Map<BackupCatalog.Stored, BackupManifest> finished = readManifests(candidates);
        Map.Entry<BackupCatalog.Stored, BackupManifest> newest = finished.entrySet().stream()
                .max(Comparator.comparing(entry -> entry.getValue().time()))
                .orElseThrow(() -> new TransferException(
                        all.isEmpty()
                                ? "there is no backup in " + folder.locate("")
                                        + "; for plain RDB files use redshank import"
                                : folder.locate(candidates.getLast().path(BackupManifest.FILE))
                                        + " is missing, so that backup is unfinished"));
        this.backup = newest.getKey();
        this.manifest = newest.getValue();
        candidates.stream()
                .filter(other -> !other.isFinished())
                .forEach(other -> progress.note(
                        "skipping " + folder.locate(other.name()) + ", which has no " + BackupManifest.FILE));
        progress.setBackup(location());
    }

    public String location() {
        return folder.locate(backup.name());
    }

    /** Checks the size and checksum of every part, and returns the parts' files. */
    public List<FileLoad.File> verify() {
        List<FileLoad.File> files = manifest.parts().stream().map(this::fileOf).toList();
        progress.note("using " + location() + ", taken at " + manifest.createdAt());
        progress.startCounting(FileLoad.totalBytes(files));
        progress.enter(Status.Phase.VERIFYING, "");
        for (BackupManifest.Part part : manifest.parts()) {
            backup.faultOf(part).ifPresent(fault -> {
                throw new TransferException(fileOf(part) + " " + fault);
            });
        }
        try {
            WorkerPool.forEach(manifest.parts(), this::verify);
        } catch (IOException e) {
            throw new TransferException(TransferException.describe(e));
        }
        return files;
    }

    private void verify(BackupManifest.Part part) {
        MessageDigest digest = Checksum.start();
        byte[] chunk = new byte[64 * 1024];
        try (InputStream in = folder.read(backup.path(part.file()))) {
            for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
                progress.checkCancelled();
                digest.update(chunk, 0, count);
                progress.addBytes(count);
            }
        } catch (IOException e) {
            throw new TransferException("cannot read " + fileOf(part), e);
        }
        if (!Checksum.finish(digest).equals(part.sha256())) {
            throw new TransferException(fileOf(part) + " is damaged: its checksum is not the one in the manifest");
        }
        progress.addKeys(part.keys());
    }

    private FileLoad.File fileOf(BackupManifest.Part part) {
        return new FileLoad.File(folder, backup.path(part.file()), part.bytes());
    }

    /** A manifest that cannot be read is skipped only if a later backup has one that can, so that no older data is restored unasked. */
    private Map<BackupCatalog.Stored, BackupManifest> readManifests(List<BackupCatalog.Stored> candidates) {
        Map<BackupCatalog.Stored, BackupManifest> manifests = new HashMap<>();
        for (BackupCatalog.Stored stored : candidates.stream()
                .filter(BackupCatalog.Stored::isFinished)
                .sorted(Comparator.comparing(BackupCatalog.Stored::modified).reversed())
                .toList()) {
            String path = stored.path(BackupManifest.FILE);
            try {
                manifests.put(stored, BackupManifest.read(folder, path));
            } catch (IOException e) {
                if (manifests.isEmpty()) {
                    throw new TransferException("cannot use " + folder.locate(path), e);
                }
                progress.note("skipping the older " + folder.locate(path) + ": " + TransferException.describe(e));
            }
        }
        return manifests;
    }
}
