package dev.redshank.bench;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;

/** Tries a write on both members of a shard every millisecond, and finds the longest time in which neither took one. */
final class WriteProbe implements AutoCloseable {
    private static final long PERIOD_NANOS = 1_000_000;

    private final String key;
    private volatile boolean stopping;
    private boolean successorAccepted;
    private long acceptedAtNanos;
    private long longestGapNanos;

    WriteProbe(String key, Server primary, Server successor) {
        this.key = key;
        Thread.ofPlatform().daemon().start(() -> write(primary, false));
        Thread.ofPlatform().daemon().start(() -> write(successor, true));
    }

    synchronized void begin() {
        if (successorAccepted || acceptedAtNanos == 0) {
            throw new BenchException("the primary did not serve writes before the fault");
        }
        longestGapNanos = 0;
    }

    synchronized boolean hasSuccessorAccepted() {
        return successorAccepted;
    }

    synchronized Duration longestGap() {
        return Duration.ofNanos(longestGapNanos);
    }

    @Override
    public void close() {
        stopping = true;
    }

    private synchronized void onAccepted(boolean bySuccessor) {
        long now = System.nanoTime();
        if (!successorAccepted) {
            longestGapNanos = Math.max(longestGapNanos, now - acceptedAtNanos);
        }
        acceptedAtNanos = now;
        successorAccepted |= bySuccessor;
    }

    private void write(Server server, boolean isSuccessor) {
        try (Jedis client = server.connect()) {
            while (!stopping) {
                try {
                    client.set(key, Load.VALUE);
                    onAccepted(isSuccessor);
                } catch (JedisDataException _) {
                    // A redirect, or the cluster is down: this member is not the one yet.
                }
                LockSupport.parkNanos(PERIOD_NANOS);
            }
        } catch (JedisConnectionException _) {
            // The member has gone.
        }
    }
}
