package dev.redshank.feature.replication;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a node's files, and its answer to a replica, say about its data beyond Redis's id and offset.
 *
 * @param lastWrite the offset after the latest write that changed the data, which pings do not move
 * @param committedWrite the same for the latest that is known to be committed, or {@link #NONE} outside durable mode
 * @param generation see {@link ReplicationHost#dataGeneration}
 */
record HistorySummary(long offset, long lastWrite, long committedWrite, String generation, Lineage lineage) {
    static final long NONE = -1;

    /** Later releases may add fields. */
    private static final Pattern TEXT =
            Pattern.compile("(\\d{1,18}) (\\d{1,18}) (-1|\\d{1,18}) ([\\w-]{1,64}) (\\S+)(?: .*)?");

    static Optional<HistorySummary> parse(String text) {
        Matcher fields = TEXT.matcher(text);
        if (!fields.matches()) {
            return Optional.empty();
        }
        return Lineage.parse(fields.group(5))
                .map(lineage -> new HistorySummary(
                        Long.parseLong(fields.group(1)),
                        Long.parseLong(fields.group(2)),
                        Long.parseLong(fields.group(3)),
                        fields.group(4),
                        lineage));
    }

    String text() {
        return offset + " " + lastWrite + " " + committedWrite + " " + generation + " " + lineage.text();
    }

    /** Whether this copy has the other's write that ends at that offset. */
    boolean holds(HistorySummary other, long write) {
        return lineage.holds(offset, other.lineage, write);
    }
}
