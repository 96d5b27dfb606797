package dev.redshank.transfer.backup;

import dev.redshank.rdb.RdbVersion;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;

/** The parts of a backup that is being made, and the slots that none of them has yet. Each slot is given out once. */
final class BackupParts {
    @FunctionalInterface
    interface Filler {
        void fill(PartWriter part) throws IOException;
    }

    private final Folder folder;
    private final String name;
    private final Progress progress;
    private final BitSet missing = LayoutEntry.allSlots();
    private final List<BackupManifest.Part> finished = new ArrayList<>();
    private final List<String> paths = new ArrayList<>();
    private final AtomicReference<RdbVersion> neededVersion = new AtomicReference<>(RdbVersion.REDIS_10);

    BackupParts(Folder folder, String name, Progress progress) {
        this.folder = folder;
        this.name = name;
        this.progress = progress;
    }

    synchronized BitSet missing() {
        return (BitSet) missing.clone();
    }

    /** The finished parts, in the order of their slots. */
    synchronized List<BackupManifest.Part> finished() {
        return finished.stream()
                .sorted(Comparator.comparing(part -> part.slots().getFirst().getFirst()))
                .toList();
    }

    /** Every file that may have been written. */
    synchronized List<String> paths() {
        return List.copyOf(paths);
    }

    /** Writes one part with those of the offered slots that are missing. If that fails they are missing again. */
    void write(BitSet offered, ShardSnapshot from, Filler filler) throws IOException {
        BitSet slots = take(offered);
        if (slots.isEmpty()) {
            return;
        }
        try (PartWriter writer = new PartWriter(folder, nextPath(), from.usedBytes(), slots, neededVersion, progress)) {
            filler.fill(writer);
            add(writer.finish(from));
        } catch (IOException e) {
            giveBack(slots);
            progress.note("taking a part again: " + TransferException.describe(e));
            throw e;
        }
    }

    private synchronized BitSet take(BitSet offered) {
        BitSet slots = missing();
        slots.and(offered);
        missing.andNot(slots);
        return slots;
    }

    private synchronized void giveBack(BitSet slots) {
        missing.or(slots);
    }

    private synchronized void add(BackupManifest.Part part) {
        finished.add(part);
    }

    private synchronized String nextPath() {
        paths.add(name + "/" + String.format(Locale.ROOT, "part-%04d.rdb", paths.size()));
        return paths.getLast();
    }
}
