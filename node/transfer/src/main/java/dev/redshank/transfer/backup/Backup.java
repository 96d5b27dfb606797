package dev.redshank.transfer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.memory.Text;
import dev.redshank.rdb.RdbVisitor;
import dev.redshank.store.Value;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.SlotLayout;
import dev.redshank.transfer.report.Json;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.RetryDeadline;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.report.WorkerPool;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/**
 * Takes a backup in rounds. The first writes one part for each shard. Slots that were migrating, or whose node failed,
 * are left for the next round, which takes them from whoever owns them then.
 */
public final class Backup {
    public static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,252}");

    /** The limit on keys in half-migrated slots, whose names are held in memory while the two halves are joined. */
    private static final int MAX_HALF_MOVED_KEYS = 500_000;

    /** A migration is waited for this long before its slot is read from both ends. */
    private static final long STUCK_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** How many of the backups in the folder the final status lists. */
    private static final int MAX_LISTED = 50;

    private static final DateTimeFormatter DEFAULT_NAME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Deployment source;
    private final Folder folder;
    private final Instant startedAt = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    private final String name;
    private final String owner;
    private final Progress progress;
    private final BackupParts parts;
    private final Set<ServerAddress> failedReplicas = ConcurrentHashMap.newKeySet();
    private final Map<Integer, Long> halfMovedSince = new ConcurrentHashMap<>();

    /** A backup without a name is named after its start time. */
    public Backup(Deployment source, Folder folder, Optional<String> name, String owner, Progress progress) {
        this.owner = owner;
        this.source = source;
        this.folder = folder;
        this.name = name.orElseGet(() -> DEFAULT_NAME.format(startedAt));
        this.progress = progress;
        this.parts = new BackupParts(folder, this.name, progress);
    }

    /** Takes the backup, and returns a message for the user. */
    public String run(Duration timeout, Optional<Integer> keep) {
        if (BackupCatalog.of(folder).stream().anyMatch(other -> other.name().equals(name))) {
            throw new TransferException(folder.locate(name) + " exists already; a backup is never overwritten");
        }
        BackupManifest manifest;
        try {
            takeAllSlots(new RetryDeadline(timeout, progress));
            manifest = BackupManifest.of(startedAt, source.endpoint().toString(), owner, parts.finished());
            write(manifest);
        } catch (RuntimeException e) {
            removeFiles();
            throw e;
        }
        progress.setBackup(folder.locate(name));
        pruneAndList(manifest, keep);
        Status status = progress.status();
        return "Saved " + MessageText.count(status.keys(), "key") + " in "
                + MessageText.count(parts.finished().size(), "part") + " (" + MessageText.size(status.bytes()) + ") to "
                + folder.locate(name);
    }

    private void takeAllSlots(RetryDeadline retries) {
        progress.enter(Status.Phase.COPYING, "");
        while (true) {
            BitSet before = parts.missing();
            String cause = "they are being moved";
            try {
                SlotLayout layout = source.layout();
                WorkerPool.forEach(
                        layout.primaries().stream()
                                .filter(primary -> primary.slots().intersects(before))
                                .toList(),
                        primary -> takeShard(layout, primary));
                layout.requireAllSlots();
            } catch (IOException e) {
                cause = TransferException.describe(e);
            }
            BitSet missing = parts.missing();
            if (missing.isEmpty()) {
                return;
            }
            if (!missing.equals(before)) {
                retries.reset();
            }
            String waiting = "cannot save " + Text.truncate(MessageText.slots(missing), 200) + ": " + cause;
            progress.enter(Status.Phase.COPYING, "trying again; " + waiting);
            retries.waitOrFail(waiting);
        }
    }

    private void takeShard(SlotLayout layout, LayoutEntry primary) throws IOException {
        try (ShardSnapshot snapshot = open(primary)) {
            snapshot.observe();
            BitSet missing = parts.missing();
            if (snapshot.completeSlots().intersects(missing)) {
                snapshot.begin();
                parts.write(snapshot.completeSlots(), snapshot, snapshot::read);
                return;
            }
            for (Map.Entry<Integer, String> move :
                    Map.copyOf(snapshot.migrating()).entrySet()) {
                long now = System.nanoTime();
                if (missing.get(move.getKey())
                        && now - halfMovedSince.computeIfAbsent(move.getKey(), _ -> now) > STUCK_NANOS) {
                    takeHalfMoved(snapshot, move.getValue(), layout.primaryOf(move.getValue()));
                    return;
                }
            }
        }
    }

    /**
     * Saves slots whose keys are split between two nodes. Keys only leave the source, so a key that its snapshot lacks
     * is in any later snapshot of the target.
     */
    private void takeHalfMoved(ShardSnapshot migrationSource, String targetId, LayoutEntry targetPrimary)
            throws IOException {
        migrationSource.begin();
        BitSet slots = movingTo(migrationSource, targetId);
        Set<String> seen = new HashSet<>();
        parts.write(slots, migrationSource, part -> {
            migrationSource.read(new RdbVisitor() {
                @Override
                public void library(String code) {
                    part.library(code);
                }

                @Override
                public void value(int database, Value value) throws IOException {
                    if (part.wants(value) && seen.add(identity(database, value)) && seen.size() > MAX_HALF_MOVED_KEYS) {
                        throw new IOException(
                                "half-moved slots hold over " + MAX_HALF_MOVED_KEYS + " keys; finish the move");
                    }
                    part.value(database, value);
                }
            });
            try (ShardSnapshot migrationTarget = open(targetPrimary)) {
                migrationTarget.observe();
                migrationTarget.begin();
                migrationSource.observe();
                if (!movingTo(migrationSource, targetId).equals(slots)) {
                    throw new IOException("a slot's move ended while its halves were being read");
                }
                migrationTarget.read((database, value) -> {
                    if (part.wants(value) && !seen.contains(identity(database, value))) {
                        part.value(database, value);
                    }
                });
            }
        });
    }

    private static BitSet movingTo(ShardSnapshot migrationSource, String targetId) {
        BitSet slots = new BitSet();
        migrationSource.migrating().forEach((slot, id) -> slots.set(slot, id.equals(targetId)));
        return slots;
    }

    private static String identity(int database, Value value) {
        return database + " " + Decoder.text(value.key());
    }

    private ShardSnapshot open(LayoutEntry primary) throws IOException {
        return new ShardSnapshot(source, primary.address(), failedReplicas, progress);
    }

    private void write(BackupManifest manifest) {
        progress.checkCancelled();
        String path = name + "/" + BackupManifest.FILE;
        try (Folder.Upload upload = folder.write(path, 0)) {
            upload.write(Json.page(manifest).getBytes(UTF_8));
            upload.commit();
        } catch (IOException e) {
            throw new TransferException("cannot write " + folder.locate(path), e);
        }
    }

    private void removeFiles() {
        try {
            folder.delete(name + "/" + BackupManifest.FILE);
            for (String path : parts.paths()) {
                folder.delete(path);
            }
        } catch (IOException e) {
            if (!parts.finished().isEmpty()) {
                progress.note(
                        "cannot remove the unfinished " + folder.locate(name) + ": " + TransferException.describe(e));
            }
        }
    }

    /** A failure is only noted, since the new backup is good either way. */
    private void pruneAndList(BackupManifest manifest, Optional<Integer> keep) {
        try {
            if (keep.isPresent()) {
                Retention.apply(folder, name, manifest, keep.get(), Instant.now(), progress);
            }
        } catch (IOException | TransferException e) {
            progress.note("cannot delete old backups: " + TransferException.describe(e));
        }
        try {
            progress.setBackups(BackupCatalog.list(folder, MAX_LISTED, progress));
        } catch (TransferException e) {
            progress.note(TransferException.describe(e));
        }
    }
}
