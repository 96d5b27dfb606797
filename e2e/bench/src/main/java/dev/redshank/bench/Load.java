package dev.redshank.bench;

import java.util.List;

/** One command that {@code redis-benchmark} repeats. To measure another, add it to {@link #ALL}. */
record Load(int connections, int pipeline, List<String> command) {
    static final String VALUE = "x".repeat(32);

    /** The client replaces the placeholder with twelve digits, so these are the keys of {@link #key}. */
    static final String RANDOM_KEY = "key:__rand_int__";

    static final List<Load> ALL = List.of(
            new Load(50, 32, List.of("GET", RANDOM_KEY)),
            new Load(50, 32, List.of("SET", RANDOM_KEY, VALUE)),
            new Load(50, 1, List.of("GET", RANDOM_KEY)),
            new Load(50, 1, List.of("SET", RANDOM_KEY, VALUE)));

    static String key(int number) {
        String digits = Integer.toString(number);
        return "key:" + "0".repeat(12 - digits.length()) + digits;
    }

    static List<Load> matching(String text) {
        List<Load> loads =
                ALL.stream().filter(load -> load.name().contains(text)).toList();
        if (loads.isEmpty()) {
            List<String> names = ALL.stream().map(Load::name).toList();
            throw new BenchException("no load's name holds '" + text + "'. They are: " + String.join("; ", names));
        }
        return loads;
    }

    String name() {
        String depth = pipeline == 1 ? "no pipeline" : "pipeline " + pipeline;
        return command.getFirst() + ", " + depth + ", " + connections + " connections";
    }
}
