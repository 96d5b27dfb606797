package dev.redshank.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The figures of all rounds, and the Markdown tables that sum them up. */
final class Results {
    record Row(String name, boolean higherIsBetter, boolean showsWorst) {
        static Row rate(String name) {
            return new Row(name, true, false);
        }

        static Row cost(String name) {
            return new Row(name, false, false);
        }

        /** A cost that must stay under a limit every time, so the highest round is shown and not the median. */
        static Row worst(String name) {
            return new Row(name + " (worst round)", false, true);
        }

        double figure(List<Double> values) {
            return showsWorst ? Collections.max(values) : median(values);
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

    /** In milliseconds. */
    void add(Row row, Contender contender, Duration time) {
        add(row, contender, time.toNanos() / 1e6);
    }

    /** For the rates whose names end so, by the rest of the name. */
    Map<String, Double> ratiosToBetterPeer(String suffix) {
        Map<String, Double> ratios = new LinkedHashMap<>();
        samples.forEach((row, values) -> {
            if (row.name().endsWith(suffix)) {
                List<Double> figures = columns(values).stream().map(row::figure).toList();
                double peer = Collections.max(figures.subList(1, figures.size()));
                ratios.put(row.name().replace(suffix, ""), figures.getFirst() / peer);
            }
        });
        return ratios;
    }

    String tables() {
        return Stream.of(true, false)
                .filter(rates -> samples.keySet().stream().anyMatch(row -> row.higherIsBetter() == rates))
                .map(rates -> table(rates ? "Requests (higher is better)" : "Costs (lower is better)", rates))
                .collect(Collectors.joining("\n"));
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

    private List<List<Double>> columns(Map<Contender, List<Double>> values) {
        return contenders.stream()
                .map(contender -> values.getOrDefault(contender, List.of()))
                .toList();
    }

    private List<String> cells(Row row, Map<Contender, List<Double>> values) {
        List<List<Double>> columns = columns(values);
        List<String> cells = new ArrayList<>(List.of(row.name()));
        columns.forEach(column -> cells.add(figureAndSpread(row, column)));
        double ours = row.figure(columns.getFirst());
        columns.stream()
                .skip(1)
                .forEach(peer -> cells.add(String.format(Locale.ROOT, "%.2fx", ours / row.figure(peer))));
        return cells;
    }

    /** The spread is half the distance from the lowest round to the highest. */
    private static String figureAndSpread(Row row, List<Double> values) {
        double value = row.figure(values);
        String figure = String.format(Locale.ROOT, value < 1000 ? "%.1f" : "%,.0f", value);
        double spread = (Collections.max(values) - Collections.min(values)) / 2 / value;
        return values.size() == 1 || row.showsWorst()
                ? figure
                : String.format(Locale.ROOT, "%s ±%.0f%%", figure, 100 * spread);
    }

    private static double median(List<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }
}
