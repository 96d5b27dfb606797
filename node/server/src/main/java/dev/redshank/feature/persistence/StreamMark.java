package dev.redshank.feature.persistence;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An annotation that ties a place in the AOF to the replication stream, so that a restarted node knows how fresh its data
 * is and can resume. Redis skips it like any line that starts with #.
 */
public record StreamMark(String id, long offset, int database, Kind kind) {
    /** The data belongs to no replication history. */
    public static final StreamMark NONE = new StreamMark("none", 0, 0, Kind.FINAL);

    private static final Pattern LINE = Pattern.compile("#REPL:(\\w+):(\\d{1,18}):(\\d{1,9}):([012])");

    /** How the commands after a mark move the offset, in the order of their codes. */
    public enum Kind {
        /** The mark is valid only while no command follows it. */
        FINAL,
        /** Every command byte after the mark is a byte of the stream too. */
        COUNTING,
        /**
         * The mark becomes valid once the next write or transaction has ended, and counts from there. A replica writes
         * it first because its AOF differs from the stream, and a crash could cut off a mark that came after the
         * command.
         */
        AHEAD
    }

    static Optional<StreamMark> parse(String line) {
        Matcher mark = LINE.matcher(line.stripTrailing());
        return mark.matches()
                ? Optional.of(new StreamMark(
                        mark.group(1),
                        Long.parseLong(mark.group(2)),
                        Integer.parseInt(mark.group(3)),
                        Kind.values()[Integer.parseInt(mark.group(4))]))
                : Optional.empty();
    }

    String line() {
        return "#REPL:" + id + ":" + offset + ":" + database + ":" + kind.ordinal() + "\r\n";
    }

    /** The mark that holds once these bytes of commands have followed this one. */
    StreamMark after(long commandBytes, int selectedDatabase) {
        return switch (kind) {
            case FINAL -> NONE;
            case COUNTING -> new StreamMark(id, offset + commandBytes, selectedDatabase, Kind.COUNTING);
            case AHEAD -> new StreamMark(id, offset, database, Kind.COUNTING);
        };
    }
}
