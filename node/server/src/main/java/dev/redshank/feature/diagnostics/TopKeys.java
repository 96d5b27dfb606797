package dev.redshank.feature.diagnostics;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Finds the keys with the greatest sums, in bounded memory, by the Space-Saving algorithm: a new key takes over the smallest
 * counter. What it took over is not reported, so a sum is never too high.
 */
final class TopKeys {
    private static final int COUNTERS = 1024;

    private record Counter(String key, long estimate, long inherited) {}

    private final Map<String, Counter> byKey = new HashMap<>();
    private final NavigableSet<Counter> bySize =
            new TreeSet<>(Comparator.comparingLong(Counter::estimate).thenComparing(Counter::key));

    void add(String key, long amount) {
        Counter counter = byKey.get(key);
        if (counter != null) {
            bySize.remove(counter);
        } else if (byKey.size() < COUNTERS) {
            counter = new Counter(key, 0, 0);
        } else {
            Counter smallest = bySize.removeFirst();
            byKey.remove(smallest.key());
            counter = new Counter(key, smallest.estimate(), smallest.estimate());
        }
        Counter raised = new Counter(key, counter.estimate() + amount, counter.inherited());
        byKey.put(key, raised);
        bySize.add(raised);
    }

    /** Each key and then its sum, greatest first. */
    List<Object> top(long count) {
        return bySize.stream()
                .sorted(Comparator.comparingLong(counter -> counter.inherited() - counter.estimate()))
                .limit(count)
                .<Object>flatMap(counter -> Stream.of(counter.key(), counter.estimate() - counter.inherited()))
                .toList();
    }
}
