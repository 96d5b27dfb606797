package dev.redshank.transfer.backup;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.config.Version;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.report.Json;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What a backup consists of. It is written last, so a backup without one is unfinished.
 *
 * @param owner whose backup it is, or empty; retention counts and deletes only the backups of one owner
 */
record BackupManifest(
        int formatVersion, String createdAt, String createdBy, String source, String owner, List<Part> parts) {
    static final String FILE = "manifest.json";
    static final Pattern PART_FILE = Pattern.compile("part-\\d{4,9}\\.rdb");

    private static final int FORMAT_VERSION = 1;
    private static final int MAX_BYTES = 16 * 1024 * 1024;

    /** One RDB file of the backup. Each range of slots is a list of its first and last slot. */
    record Part(
            String file,
            List<List<Integer>> slots,
            long keys,
            long bytes,
            String sha256,
            String node,
            boolean replica) {
        static List<List<Integer>> ranges(BitSet slots) {
            return SlotSet.copyOf(slots).ranges().stream()
                    .map(range -> List.of(range.first(), range.last()))
                    .toList();
        }
    }

    /** The version alone. It is read first, since the other fields may differ between versions. */
    record Head(int formatVersion) {}

    static BackupManifest of(Instant startedAt, String source, String owner, List<Part> parts) {
        return new BackupManifest(
                FORMAT_VERSION, startedAt.toString(), "redshank " + Version.REDSHANK, source, owner, parts);
    }

    static BackupManifest read(Folder folder, String name) throws IOException {
        try (InputStream in = folder.read(name)) {
            return parse(in.readNBytes(MAX_BYTES));
        }
    }

    static BackupManifest parse(byte[] text) throws IOException {
        int version = Json.read(text, Head.class, Map.of()).formatVersion;
        if (version != FORMAT_VERSION) {
            throw new IOException("its format is version " + version + ", and this release reads " + FORMAT_VERSION);
        }
        BackupManifest manifest = Json.read(text, BackupManifest.class, Map.of("owner", ""));
        manifest.validate();
        return manifest;
    }

    long keys() {
        return parts.stream().mapToLong(Part::keys).sum();
    }

    Instant time() {
        return Instant.parse(createdAt);
    }

    private void validate() throws IOException {
        try {
            time();
        } catch (DateTimeParseException e) {
            throw new IOException("its time is " + MessageText.quote(createdAt), e);
        }
        BitSet missing = LayoutEntry.allSlots();
        Set<String> files = new HashSet<>();
        for (Part part : parts) {
            if (!PART_FILE.matcher(part.file).matches() || !files.add(part.file)) {
                throw new IOException(
                        "it names the file " + MessageText.quote(part.file) + ", which is no part or is named twice");
            }
            for (List<Integer> range : part.slots) {
                if (range.size() != 2
                        || range.getFirst() < 0
                        || range.getFirst() > range.getLast()
                        || missing.nextClearBit(range.getFirst()) <= range.getLast()) {
                    throw new IOException(
                            part.file + " has the slots " + range + ", which are invalid or in another part too");
                }
                missing.clear(range.getFirst(), range.getLast() + 1);
            }
        }
        if (!missing.isEmpty()) {
            throw new IOException("no part holds " + MessageText.slots(missing));
        }
    }
}
