package dev.redshank.persistence.aof;

import dev.redshank.persistence.rdb.RdbMetadata;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An annotation that ties a place in the AOF to the replication stream, so that a restarted node knows how fresh its data
 * is and can resume. Redis skips it like any line that starts with #.
 *
 * @param counting whether every command byte after it is a byte of the stream too, as on a primary; if not, it holds only
 *     while nothing follows it
 */
public record StreamMark(String id, long offset, int database, boolean counting) {
    /** The data belongs to no replication history. */
    public static final StreamMark NONE = new StreamMark("none", 0, 0, false);

    private static final Pattern LINE = Pattern.compile("#REPL:(\\w+):(\\d{1,18}):(\\d{1,9}):([01])");

    static Optional<StreamMark> parse(String line) {
        Matcher mark = LINE.matcher(line.stripTrailing());
        return mark.matches()
                ? Optional.of(new StreamMark(
                        mark.group(1),
                        Long.parseLong(mark.group(2)),
                        Integer.parseInt(mark.group(3)),
                        mark.group(4).equals("1")))
                : Optional.empty();
    }

    String line() {
        return "#REPL:" + id + ":" + offset + ":" + database + ":" + (counting ? 1 : 0) + "\r\n";
    }

    StreamMark after(long commandBytes, int selectedDatabase) {
        return counting ? new StreamMark(id, offset + commandBytes, selectedDatabase, true) : NONE;
    }

    /** In the form that an RDB file gives them. */
    RdbMetadata asMetadata() {
        return new RdbMetadata(
                Map.of(
                        "repl-id",
                        id,
                        "repl-offset",
                        Long.toString(offset),
                        "repl-stream-db",
                        Integer.toString(database)),
                List.of());
    }
}
