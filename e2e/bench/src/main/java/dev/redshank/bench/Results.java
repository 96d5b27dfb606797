package dev.redshank.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The figures of all rounds, and the Markdown tables that sum them up. */
final class Results {
    record Row(String name, boolean higherIsBetter) {
        static Row rate(String name) {
            return new Row(name, true);
        }

        static Row cost(String name) {
            return new Row(name, false);
        }
    }

    private final List<Contender> contenders;
    private final Map<Row, Map<Contender, List<Double>>> samples = new LinkedHashMap<>();

    /** Ratios are of the first contender to each of the others. */
    Results(List<Contender> contenders) {
        this.contenders = contenders;
    }

    void add(Row row, Contender contender, double value) {
        samples.computeIfAbsent(row, _ -> new HashMap<>())
                .computeIfAbsent(contender, _ -> new ArrayList<>())
                .add(value);
    }

    String tables() {
        boolean hasRates = samples.keySet().stream().anyMatch(Row::higherIsBetter);
        return (hasRates ? table("Requests (higher is better)", true) + "\n" : "")
                + table("Costs (lower is better)", false);
    }

    private String table(String title, boolean higherIsBetter) {
        List<String> header = new ArrayList<>(List.of(title));
        contenders.forEach(contender -> header.add(contender.name()));
        contenders.stream().skip(1).forEach(peer -> header.add("Ratio to " + peer.name()));
        List<List<String>> lines = new ArrayList<>(List.of(header));
        samples.forEach((row, values) -> {
            if (row.higherIsBetter() == higherIsBetter) {
                lines.add(cells(row, values));
            }
        });
        return MarkdownTable.of(lines);
    }

    private List<String> cells(Row row, Map<Contender, List<Double>> values) {
        List<List<Double>> columns = contenders.stream()
                .map(contender -> values.getOrDefault(contender, List.of()))
                .toList();
        List<String> cells = new ArrayList<>(List.of(row.name()));
        columns.forEach(column -> cells.add(medianAndSpread(column)));
        double ours = median(columns.getFirst());
        columns.stream().skip(1).forEach(peer -> cells.add(String.format(Locale.ROOT, "%.2fx", ours / median(peer))));
        return cells;
    }

    /** The spread is half the distance from the lowest round to the highest. */
    private static String medianAndSpread(List<Double> values) {
        double median = median(values);
        String figure = String.format(Locale.ROOT, median < 1000 ? "%.1f" : "%,.0f", median);
        double spread = (Collections.max(values) - Collections.min(values)) / 2 / median;
        return values.size() == 1 ? figure : String.format(Locale.ROOT, "%s ±%.0f%%", figure, 100 * spread);
    }

    private static double median(List<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }
}
