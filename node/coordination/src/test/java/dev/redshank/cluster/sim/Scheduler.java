package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.ClusterClock;
import java.util.Comparator;
import java.util.PriorityQueue;

/** Simulated time: a queue of events that run in order of their due time, then of their scheduling. */
final class Scheduler implements ClusterClock {
    private static final long START_MS = 1_000_000_000L;
    private static final long UNIX_OFFSET_MS = 1_700_000_000_000L;

    private record Event(long atMs, long sequence, Runnable action) {}

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::atMs).thenComparingLong(Event::sequence));
    private long nowMs = START_MS;
    private long sequence;

    @Override
    public long nowMs() {
        return nowMs;
    }

    @Override
    public long unixOffsetMs() {
        return UNIX_OFFSET_MS;
    }

    long elapsedMs() {
        return nowMs - START_MS;
    }

    void after(long delayMs, Runnable action) {
        events.add(new Event(nowMs + delayMs, sequence++, action));
    }

    void run(long durationMs) {
        long endMs = nowMs + durationMs;
        while (!events.isEmpty() && events.peek().atMs <= endMs) {
            Event event = events.poll();
            nowMs = event.atMs;
            event.action.run();
        }
        nowMs = endMs;
    }
}
