package dev.redshank.journal;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;
import dev.redshank.resp.Resp;
import java.util.ArrayList;
import java.util.List;

/**
 * The one path that every write takes to the AOF and the replicas. A command yields its deterministic effects here, as
 * RESP; when it ends they go to each sink as a unit, wrapped in MULTI and EXEC if there are several.
 */
public final class WriteLog {
    /** For an effect that belongs to no database. */
    public static final int ANY_DATABASE = -1;

    private static final String SELECT = "*2\r\n$6\r\nSELECT\r\n";
    private static final int UNKNOWN = -2;
    private static final int STREAMING_BYTES = 1024 * 1024;

    /** Receives the stream. */
    public interface Sink {
        /** The bytes are valid only during the call. */
        void append(Slice bytes);
    }

    private final Buffer unit;
    private final Buffer multi;
    private final List<Sink> sinks = new ArrayList<>();
    private int effects;
    private boolean inTransaction;
    private int selected = UNKNOWN;
    private long position;

    public WriteLog(Allocator allocator) {
        this.unit = new Buffer(allocator);
        this.multi = new Buffer(allocator);
    }

    public void attach(Sink sink) {
        sinks.add(sink);
        selectAgain();
    }

    /** For a sink that must see the others' state from before each append. */
    public void attachFirst(Sink sink) {
        sinks.addFirst(sink);
        selectAgain();
    }

    /** The database that the stream is in, or a negative number if the next effect will name one. */
    public int selectedDatabase() {
        return selected;
    }

    public void detach(Sink sink) {
        sinks.remove(sink);
    }

    /** Whether what a sink has been given begins by naming its database. */
    public static boolean startsWithSelect(Slice commands) {
        boolean same = commands.length() >= SELECT.length();
        for (int i = 0; same && i < SELECT.length(); i++) {
            same = commands.get(i) == SELECT.charAt(i);
        }
        return same;
    }

    /** Without a sink, effects need not even be built. */
    public boolean isActive() {
        return !sinks.isEmpty();
    }

    /** Makes the next effect name its database, for a reader that starts here. */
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
            Resp.bulk(unit, command);
            for (Slice argument : arguments) {
                Resp.bulk(unit, argument);
            }
        }
    }

    /** Ends the unit, and returns whether it held anything. */
    public boolean commit() {
        if (effects == 0) {
            return false;
        }
        if (effects > 1) {
            openTransaction();
            unit.append("*1\r\n$4\r\nEXEC\r\n");
        }
        emit(unit);
        effects = 0;
        inTransaction = false;
        return true;
    }

    public void close() {
        unit.close();
        multi.close();
    }

    Buffer startEffect(int database) {
        // A long transaction streams out as it goes, so its size is not bounded by one buffer.
        if (unit.length() > STREAMING_BYTES) {
            openTransaction();
            emit(unit);
        }
        if (database != ANY_DATABASE && database != selected) {
            selected = database;
            Resp.bulk(unit.append(SELECT), database);
        }
        effects++;
        return unit;
    }

    private void openTransaction() {
        if (!inTransaction) {
            inTransaction = true;
            emit(multi.append("*1\r\n$5\r\nMULTI\r\n"));
        }
    }

    private void emit(Buffer bytes) {
        position += bytes.length();
        for (int i = 0; i < sinks.size(); i++) {
            sinks.get(i).append(bytes.contents());
        }
        bytes.clear();
    }
}
