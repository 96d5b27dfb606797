package dev.redshank.feature.persistence;

import dev.redshank.engine.LateBound;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;

/**
 * Adds the lines that start with # to the AOF: timestamps, a {@link StreamMark} whenever the last one stops holding, and
 * the summary of the data's history whenever that changes.
 */
final class Annotator {
    static final String HISTORY = "#HISTORY:";

    /** In durable mode every commit changes the summary. */
    private static final long HISTORY_PERIOD_MS = 1000;

    private final AofSettings settings;
    private final LateBound<AofHost> host;
    private final WriteLog writeLog;
    private final Clock clock;
    private long stampedSecond;

    /** The id of the last mark, or empty if the file ends with marks that this object did not write. */
    private String markedId = "";

    private boolean counting;
    private long expectedOffset;
    private long historyRevision;
    private long historyAtMs;

    Annotator(AofSettings settings, LateBound<AofHost> host, WriteLog writeLog, Clock clock) {
        this.settings = settings;
        this.host = host;
        this.writeLog = writeLog;
        this.clock = clock;
    }

    /** Annotates commands that are about to be appended, and that the replication offset does not include yet. */
    void beforeCommands(Buffer out, Slice commands) {
        if (settings.timestamps.get() && clock.unixSeconds() != stampedSecond) {
            stampedSecond = clock.unixSeconds();
            out.append("#TS:" + stampedSecond + "\r\n");
        }
        String id = host.get().streamId();
        if (!id.equals(markedId)) {
            mark(out);
        }
        if (id.equals(StreamMark.NONE.id())) {
            return;
        }
        if (host.get().isReplica()) {
            markAhead(out, commands);
        } else {
            if (!counting || host.get().streamOffset() != expectedOffset) {
                writeMark(out);
            }
            expectedOffset += commands.length();
        }
    }

    /** Forces a new mark before the next command, because the file ends with marks that this object did not write. */
    void forget() {
        markedId = "";
    }

    /** Whether the history has changed in a way that no write has brought into the file. */
    boolean isOutdated() {
        return host.get().historyRevision() != historyRevision
                && !host.get().historySummary().isEmpty()
                && (!host.get().streamId().equals(markedId) || clock.elapsedMs() - historyAtMs >= HISTORY_PERIOD_MS);
    }

    /**
     * Writes the history's summary and a mark, between commands. The summary comes first, since it must be in the file
     * by the time its id is.
     */
    void mark(Buffer out) {
        String summary = host.get().historySummary();
        if (!summary.isEmpty()) {
            out.append(HISTORY + summary + "\r\n");
        }
        historyRevision = host.get().historyRevision();
        historyAtMs = clock.elapsedMs();
        writeMark(out);
    }

    /**
     * A replica mostly logs the very bytes that it received, and then the last mark stays valid. A SELECT that the
     * replica adds itself needs a new mark.
     */
    private void markAhead(Buffer out, Slice commands) {
        long end = host.get().offsetAfterCommand();
        int database = host.get().databaseAfterCommand();
        boolean sameBytes = expectedOffset + commands.length() == end && !WriteLog.startsWithSelect(commands);
        if (!counting || !sameBytes || database != writeLog.selectedDatabase()) {
            out.append(new StreamMark(markedId, end, database, StreamMark.Kind.AHEAD).line());
        }
        counting = true;
        expectedOffset = end;
    }

    private void writeMark(Buffer out) {
        StreamMark mark = host.get().currentMark();
        out.append(mark.line());
        markedId = mark.id();
        counting = mark.kind() == StreamMark.Kind.COUNTING;
        expectedOffset = mark.offset();
    }
}
