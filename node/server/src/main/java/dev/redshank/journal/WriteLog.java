package dev.redshank.journal;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;
import dev.redshank.resp.Resp;
import java.util.ArrayList;
import java.util.List;

/**
 * Propagates every write to the AOF and the replicas. A command appends its deterministic effects here as RESP. When it
 * ends they go to each sink together, wrapped in MULTI and EXEC if there are several.
 */
public final class WriteLog {
    /** The database number of an effect that needs no SELECT. */
    public static final int ANY_DATABASE = -1;

    private static final String SELECT = "*2\r\n$6\r\nSELECT\r\n";
    private static final int UNKNOWN = -2;
    private static final int STREAMING_BYTES = 1024 * 1024;

    /** A consumer of the propagated commands, such as the AOF or the replication backlog. */
    public interface Sink {
        /** The bytes are valid only during the call. */
        void append(Slice bytes);
    }

    private final Buffer pending;
    private final Buffer multi;
    private final List<Sink> sinks = new ArrayList<>();
    private int effects;
    private boolean inTransaction;
    private boolean muted;
    private int selected = UNKNOWN;
    private long position;

    public WriteLog(Allocator allocator) {
        this.pending = new Buffer(allocator);
        this.multi = new Buffer(allocator);
    }

    public void attach(Sink sink) {
        sinks.add(sink);
        selectAgain();
    }

    /** Attaches a sink that is fed before the others, so that it sees their state from before each append. */
    public void attachFirst(Sink sink) {
        sinks.addFirst(sink);
        selectAgain();
    }

    /** The database of the stream's latest SELECT, or a negative number if the next effect will write one. */
    public int selectedDatabase() {
        return selected;
    }

    public void detach(Sink sink) {
        sinks.remove(sink);
    }

    /** Whether these propagated commands begin with a SELECT. */
    public static boolean startsWithSelect(Slice commands) {
        boolean same = commands.length() >= SELECT.length();
        for (int i = 0; same && i < SELECT.length(); i++) {
            same = commands.get(i) == SELECT.charAt(i);
        }
        return same;
    }

    /** Whether there is a sink. Without one, effects need not be built. */
    public boolean isActive() {
        return !sinks.isEmpty() && !muted;
    }

    /** While the log is muted it takes no effects. Returns whether it was. */
    public boolean setMuted(boolean mute) {
        boolean was = muted;
        muted = mute;
        return was;
    }

    /** Makes the next effect write a SELECT, for a consumer that starts reading here. */
    public void selectAgain() {
        selected = UNKNOWN;
    }

    /** How many bytes have gone to the sinks. */
    public long position() {
        return position;
    }

    public void append(int database, Request request) {
        if (isActive()) {
            request.encodeTo(startEffect(database));
        }
    }

    public void append(int database, String command, Slice... arguments) {
        if (isActive()) {
            Resp.header(startEffect(database), '*', arguments.length + 1L);
            Resp.bulk(pending, command);
            for (Slice argument : arguments) {
                Resp.bulk(pending, argument);
            }
        }
    }

    /** Sends the pending effects to the sinks, and returns whether there were any. */
    public boolean commit() {
        if (effects == 0) {
            return false;
        }
        if (effects > 1) {
            openTransaction();
            pending.append("*1\r\n$4\r\nEXEC\r\n");
        }
        feedSinks(pending);
        effects = 0;
        inTransaction = false;
        return true;
    }

    public void close() {
        pending.close();
        multi.close();
    }

    Buffer startEffect(int database) {
        // A long transaction streams out as it goes, so its size is not bounded by one buffer.
        if (pending.length() > STREAMING_BYTES) {
            openTransaction();
            feedSinks(pending);
        }
        if (database != ANY_DATABASE && database != selected) {
            selected = database;
            Resp.bulk(pending.append(SELECT), database);
        }
        effects++;
        return pending;
    }

    private void openTransaction() {
        if (!inTransaction) {
            inTransaction = true;
            feedSinks(multi.append("*1\r\n$5\r\nMULTI\r\n"));
        }
    }

    private void feedSinks(Buffer bytes) {
        position += bytes.length();
        for (int i = 0; i < sinks.size(); i++) {
            sinks.get(i).append(bytes.contents());
        }
        bytes.clear();
    }
}
