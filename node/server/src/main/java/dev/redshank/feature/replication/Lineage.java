package dev.redshank.feature.replication;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The replication ids that a copy's data has had, oldest first. Offsets run on from one id to the next, so two nodes can
 * tell from their lineages whether one has a write of the other's.
 */
record Lineage(List<Lineage.Segment> segments) {
    /**
     * The most ids that fit in one annotation of an AOF. Older ones are dropped, and then only offsets are compared.
     */
    static final int MAX_SEGMENTS = 12;

    private static final Pattern SEGMENT = Pattern.compile("(\\p{XDigit}{40}):(\\d{1,18}):([a-z])");

    /** Why a node began to write under a new id. */
    enum Origin {
        /** The node started, or changed its id while it stayed a primary. */
        START('s'),
        ELECTION('e'),
        /** An administrator or a Sentinel promoted the node. */
        COMMAND('c');

        private final char code;

        Origin(char code) {
            this.code = code;
        }
    }

    /** The writes after this offset have this id, up to the next segment's. */
    record Segment(String id, long start, Origin origin) {}

    static Lineage of(String id, long start) {
        return new Lineage(List.of(new Segment(id, start, Origin.START)));
    }

    static Optional<Lineage> parse(String text) {
        List<Segment> segments = new ArrayList<>();
        for (String part : text.split(",", MAX_SEGMENTS)) {
            Matcher fields = SEGMENT.matcher(part);
            Optional<Origin> origin = Stream.of(Origin.values())
                    .filter(each ->
                            fields.matches() && each.code == fields.group(3).charAt(0))
                    .findAny();
            if (origin.isEmpty()) {
                return Optional.empty();
            }
            segments.add(new Segment(fields.group(1), Long.parseLong(fields.group(2)), origin.get()));
        }
        return Optional.of(new Lineage(List.copyOf(segments)));
    }

    String text() {
        return segments.stream()
                .map(segment -> segment.id + ":" + segment.start + ":" + segment.origin.code)
                .collect(Collectors.joining(","));
    }

    String id() {
        return segments.getLast().id;
    }

    /** Whether the data has grown from nothing, and not from a file or a primary whose history is unknown. */
    boolean beganEmpty() {
        return segments.getFirst().start == 0;
    }

    boolean contains(String id) {
        return segments.stream().anyMatch(segment -> segment.id.equals(id));
    }

    /** Goes on under a new id. A replica knows its primary's lineage beyond its own offset, and that part is dropped. */
    Lineage branch(String id, long offset, Origin origin) {
        List<Segment> all = Stream.concat(
                        segments.stream().filter(segment -> segment.start <= offset),
                        Stream.of(new Segment(id, offset, origin)))
                .toList();
        return new Lineage(List.copyOf(all.subList(Math.max(0, all.size() - MAX_SEGMENTS), all.size())));
    }

    /** Whether a copy with this lineage, at {@code offset}, has the other's write that ends at {@code write}. */
    boolean holds(long offset, Lineage other, long write) {
        if (write <= segments.getFirst().start) {
            return true;
        }
        return other.segments.stream()
                .anyMatch(theirs -> other.endOf(theirs.id) >= write && Math.min(offset, endOf(theirs.id)) >= write);
    }

    /** How the ids began that this lineage has had since it parted from the other. */
    Set<Origin> originsSince(Lineage other) {
        return segments.reversed().stream()
                .takeWhile(segment -> !other.contains(segment.id))
                .map(Segment::origin)
                .collect(Collectors.toSet());
    }

    /** The offset at which this id ended. The current id has no end yet, and an unknown id covers no write. */
    private long endOf(String id) {
        long end = Long.MAX_VALUE;
        for (Segment segment : segments.reversed()) {
            if (segment.id.equals(id)) {
                return end;
            }
            end = segment.start;
        }
        return -1;
    }
}
