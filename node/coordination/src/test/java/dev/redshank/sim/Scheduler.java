package dev.redshank.sim;

import java.util.Comparator;
import java.util.PriorityQueue;

/** Simulated time: a queue of events that run in order of their due time, then of their scheduling. */
public final class Scheduler {
    private record Event(long atMs, long sequence, Runnable action) {}

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::atMs).thenComparingLong(Event::sequence));
    private final long startMs;
    private long nowMs;
    private long sequence;

    Scheduler(long startMs) {
        this.startMs = startMs;
        this.nowMs = startMs;
    }

    public long nowMs() {
        return nowMs;
    }

    public long elapsedMs() {
        return nowMs - startMs;
    }

    public void after(long delayMs, Runnable action) {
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
