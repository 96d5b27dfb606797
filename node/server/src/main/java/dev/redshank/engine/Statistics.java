package dev.redshank.engine;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The node's own counters, for INFO. */
public final class Statistics {
    /** INFO errorstats lists at most this many codes, because scripts can invent any number of them. */
    private static final int MAX_ERROR_CODES = 128;

    private static final int MAX_CODE_LENGTH = 32;

    public long connections;
    public long rejectedConnections;
    public long commands;
    public long inputBytes;
    public long outputBytes;
    public long reads;
    public long writes;
    public long errorReplies;
    public long unexpectedErrorReplies;
    public long evictedClients;
    public long queryBufferDisconnections;
    public long outputBufferDisconnections;

    private final ServerSettings settings;
    private final Map<String, Long> errorsByCode = new TreeMap<>();

    public Statistics(ServerSettings settings) {
        this.settings = settings;
    }

    /** Counts a command that has been answered. */
    public void countCommand(Command command, long durationNanos, boolean failed) {
        CommandStatistics own = command.statistics();
        own.calls++;
        own.nanos += durationNanos;
        own.failedCalls += failed ? 1 : 0;
        commands++;
        if (settings.latencyTracking.get()) {
            own.recordLatency(durationNanos);
        }
    }

    public Map<String, Long> errorsByCode() {
        return Collections.unmodifiableMap(errorsByCode);
    }

    public void reset() {
        connections = 0;
        rejectedConnections = 0;
        commands = 0;
        inputBytes = 0;
        outputBytes = 0;
        reads = 0;
        writes = 0;
        errorReplies = 0;
        unexpectedErrorReplies = 0;
        evictedClients = 0;
        queryBufferDisconnections = 0;
        outputBufferDisconnections = 0;
        errorsByCode.clear();
    }

    void countError(String error) {
        errorReplies++;
        // A line break is sent as a space, so it ends the code too.
        int space = error.replace('\r', ' ').replace('\n', ' ').indexOf(' ');
        String code = space < 0 || space > MAX_CODE_LENGTH
                ? "ERR"
                : error.substring(0, space).replaceAll("[#:]", "_");
        if (errorsByCode.size() < MAX_ERROR_CODES || errorsByCode.containsKey(code)) {
            errorsByCode.merge(code, 1L, Long::sum);
        }
    }
}
