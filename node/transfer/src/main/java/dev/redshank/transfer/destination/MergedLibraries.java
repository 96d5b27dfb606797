package dev.redshank.transfer.destination;

import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The function libraries of all sources together. One stays on the target while any source has it. */
public final class MergedLibraries {
    private static final Pattern NAME = Pattern.compile("\\A#!.*?\\s\"?name=[\"']?(\\w+)", Pattern.CASE_INSENSITIVE);

    private final Progress progress;

    /** For each library's name, the code that each source has. */
    private final Map<String, Map<String, String>> held = new HashMap<>();

    MergedLibraries(Progress progress) {
        this.progress = progress;
    }

    /**
     * Loads a library from a snapshot, and reports a conflict with another source's. {@link #replace} does not, because
     * in a live stream the sources differ for a moment while each is updated.
     */
    synchronized void load(String source, String code, Pipeline pipeline) {
        Map<String, String> holders = held.getOrDefault(name(code), Map.of());
        if (holders.entrySet().stream()
                .anyMatch(other ->
                        !other.getKey().equals(source) && !other.getValue().equals(code))) {
            progress.problem(Problem.DUPLICATE_LIBRARY, "library " + MessageText.quote(name(code)) + " of " + source);
        } else {
            replace(source, code, pipeline);
        }
    }

    public synchronized void replace(String source, String code, Pipeline pipeline) {
        pipeline.broadcast(List.of("FUNCTION", "LOAD", "REPLACE", code));
        held.computeIfAbsent(name(code), _ -> new HashMap<>()).put(source, code);
    }

    public synchronized void delete(String source, String name, Pipeline pipeline) {
        Map<String, String> holders = held.get(name);
        if (holders != null && holders.remove(source) != null && holders.isEmpty()) {
            held.remove(name);
            pipeline.broadcast(List.of("FUNCTION", "DELETE", name));
        }
    }

    /** Deletes the libraries of the sources that match. */
    public synchronized void deleteAll(Predicate<String> sources, Pipeline pipeline) {
        Map.copyOf(held)
                .forEach((name, holders) -> Set.copyOf(holders.keySet()).stream()
                        .filter(sources)
                        .forEach(source -> delete(source, name, pipeline)));
    }

    private static String name(String code) {
        Matcher name = NAME.matcher(code);
        return name.find() ? name.group(1) : code;
    }
}
