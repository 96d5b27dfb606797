package dev.redshank.sentinel;

import dev.redshank.log.Log;
import java.util.List;

/**
 * Does a sentinel's I/O. No method may call back into the sentinel before it
 * returns. Outcomes arrive later, through the methods of {@link Sentinel} that are named here.
 */
public interface SentinelHost {
    /** Monotonic time in milliseconds. */
    long nowMs();

    Log log();

    /** The port on which other sentinels reach this one. */
    int port();

    /** The value of {@code requirepass}, which other sentinels are taken to share. */
    String password();

    /** Starts to connect. {@link Sentinel#onConnected} or {@link Sentinel#onClosed} follows. */
    void dial(InstanceConnection connection, String ip, int port, long timeoutMs);

    void send(InstanceConnection connection, List<String> command);

    void close(InstanceConnection connection);

    /** Starts a DNS lookup. {@link Sentinel#onResolved} follows. */
    void resolve(String name);

    /** Starts to write {@link Sentinel#configLines} durably, as they are now. {@link Sentinel#onStored} follows. */
    void store();

    /** Gives an event to the subscribers. */
    void publish(String channel, String message);

    boolean isExecutable(String path);

    /** Starts a script. {@link Sentinel#onScriptEnded} follows, also after {@link #kill}. */
    void start(ScriptCall run);

    void kill(ScriptCall run);

    /** Ends the process at once, for SENTINEL SIMULATE-FAILURE. */
    void crash();
}
