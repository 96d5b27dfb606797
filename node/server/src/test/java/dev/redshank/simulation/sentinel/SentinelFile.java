package dev.redshank.simulation.sentinel;

import dev.redshank.rig.RigNode;
import java.util.List;

/** What a sentinel's config file holds. It can be read while the sentinel is frozen, busy or down. */
record SentinelFile(String text) {
    static SentinelFile of(RigNode sentinel) {
        return new SentinelFile(sentinel.read(RigNode.CONFIG_FILE));
    }

    String primaryHost() {
        return arguments("monitor").get(1);
    }

    long epoch(String option) {
        return Long.parseLong(arguments(option).getLast());
    }

    private List<String> arguments(String option) {
        String start = "sentinel " + option + " ";
        return text.lines()
                .filter(line -> line.startsWith(start))
                .map(line -> List.of(line.substring(start.length()).split(" ", -1)))
                .findFirst()
                .orElseThrow(() -> new AssertionError("the file has no " + option + ":\n" + text));
    }
}
