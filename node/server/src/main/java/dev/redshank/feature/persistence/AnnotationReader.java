package dev.redshank.feature.persistence;

import dev.redshank.rdb.RdbMetadata;
import dev.redshank.resp.Request;
import java.util.List;
import java.util.Map;

/** Follows what {@link Annotator} wrote, to find where the last whole command leaves the data in its replication history. */
final class AnnotationReader {
    private StreamMark position = StreamMark.NONE;
    private StreamMark latest = StreamMark.NONE;
    private String history = "";
    private long lastWrite;
    private boolean selecting;

    void annotation(String line) {
        if (line.startsWith(Annotator.HISTORY)) {
            history = line.substring(Annotator.HISTORY.length()).strip();
            lastWrite = 0;
        }
        StreamMark.parse(line).ifPresent(mark -> {
            latest = mark;
            position = mark.kind() == StreamMark.Kind.AHEAD ? position : mark;
        });
    }

    void command(Request request) {
        selecting = request.get(0).is("select");
    }

    void completed(long commandBytes, int selectedDatabase) {
        if (selecting && latest.kind() == StreamMark.Kind.AHEAD) {
            return;
        }
        latest = latest.after(commandBytes, selectedDatabase);
        position = latest;
        lastWrite = position.offset();
    }

    /** Returns the position as the auxiliary fields that an RDB file would give. */
    RdbMetadata metadata() {
        return new RdbMetadata(
                Map.ofEntries(
                        Map.entry("repl-id", position.id()),
                        Map.entry("repl-offset", Long.toString(position.offset())),
                        Map.entry("repl-stream-db", Integer.toString(position.database())),
                        Map.entry(RdbMetadata.HISTORY, history),
                        Map.entry(RdbMetadata.LAST_WRITE, Long.toString(lastWrite))),
                List.of());
    }
}
