package dev.redshank.simulation;

import dev.redshank.memory.Text;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How often each {@link Counter} has been reached. */
public final class Counters {
    private final Map<Counter, Long> counts = new EnumMap<>(Counter.class);

    void add(Counter counter) {
        add(counter, 1);
    }

    void add(Counter counter, long count) {
        counts.merge(counter, count, Long::sum);
    }

    void addAll(Counters others) {
        others.counts.forEach(this::add);
    }

    void addLog(List<String> lines) {
        for (Counter counter : Counter.values()) {
            add(counter, lines.stream().filter(counter::isShownBy).count());
        }
    }

    long get(Counter counter) {
        return counts.getOrDefault(counter, 0L);
    }

    List<Counter> neverReached() {
        return Stream.of(Counter.values()).filter(counter -> get(counter) == 0).toList();
    }

    @Override
    public String toString() {
        return Stream.of(Counter.values())
                .map(counter -> "%,12d %s"
                        .formatted(get(counter), Text.lowerCase(counter.name()).replace('_', ' ')))
                .collect(Collectors.joining("\n"));
    }
}
