package dev.redshank.feature.diagnostics;

import dev.redshank.config.Setting;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * The LATENCY command. For each event it keeps the worst delay of each second that reached latency-monitor-threshold.
 */
public final class LatencyMonitor implements Feature {
    private static final int MAX_SAMPLES = 160;
    private static final int GRAPH_ROWS = 4;

    private record Sample(long unixSeconds, long milliseconds) {}

    private static final class Series {
        final Deque<Sample> samples = new ArrayDeque<>();
        long worstMs;
    }

    private final CommandTable commands;
    private final Clock clock;
    private final Setting<Long> thresholdMs;
    private final Map<String, Series> events = new TreeMap<>();

    public LatencyMonitor(DiagnosticsSettings settings, CommandTable commands, Clock clock) {
        this.commands = commands;
        this.clock = clock;
        this.thresholdMs = settings.latencyThresholdMs;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.container("latency", "2.8.13", "Reports on delays.");
        add(group, "latest", 2, this::latest).doc("2.8.13", "Gives the latest and the worst delay of each kind.", "");
        add(group, "history", 3, this::history).doc("2.8.13", "Gives the delays of one kind.", "event");
        add(group, "graph", 3, this::graph).doc("2.8.13", "Draws the delays of one kind.", "event");
        add(group, "doctor", 2, this::doctor).doc("2.8.13", "Sums up the delays in words.", "");
        add(group, "reset", -2, this::reset)
                .doc("2.8.13", "Forgets the delays of these kinds, or of all.", "[event ...]");
        add(group, "histogram", -2, this::histogram)
                .doc("7.0.0", "Counts commands by how long they took.", "[command ...]");
    }

    public void record(String event, long milliseconds) {
        if (thresholdMs.get() == 0 || milliseconds < thresholdMs.get()) {
            return;
        }
        Series series = events.computeIfAbsent(event, _ -> new Series());
        long now = clock.unixSeconds();
        boolean sameSecond =
                !series.samples.isEmpty() && series.samples.getLast().unixSeconds() == now;
        series.samples.add(new Sample(
                now,
                Math.max(milliseconds, sameSecond ? series.samples.removeLast().milliseconds() : 0)));
        series.worstMs = Math.max(series.worstMs, milliseconds);
        if (series.samples.size() > MAX_SAMPLES) {
            series.samples.remove();
        }
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("latency|" + name, arity, handler)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE)
                .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special");
    }

    private void latest(Call call) {
        List<Object> rows = new ArrayList<>();
        events.forEach((event, series) -> {
            Sample last = series.samples.getLast();
            rows.add(List.of(event, last.unixSeconds(), last.milliseconds(), series.worstMs));
        });
        ReplyTree.write(call.reply(), rows);
    }

    private void history(Call call) {
        Series series = events.getOrDefault(call.text(2), new Series());
        ReplyTree.write(
                call.reply(),
                series.samples.stream()
                        .map(sample -> List.of(sample.unixSeconds(), sample.milliseconds()))
                        .toList());
    }

    private void graph(Call call) {
        Series series = events.get(call.text(2));
        if (series == null) {
            throw ErrorReply.err("No samples available for event '" + call.text(2) + "'");
        }
        LongSummaryStatistics range = summary(series);
        StringBuilder graph = new StringBuilder(call.text(2) + " - high " + range.getMax() + " ms, low "
                + range.getMin() + " ms (all time high " + series.worstMs + " ms)\n" + "-".repeat(80) + "\n");
        for (int row = GRAPH_ROWS - 1; row >= 0; row--) {
            for (Sample sample : series.samples) {
                graph.append(sample.milliseconds() * GRAPH_ROWS > range.getMax() * row ? '#' : ' ');
            }
            graph.append('\n');
        }
        call.reply().text(graph.toString());
    }

    private void doctor(Call call) {
        StringBuilder report = new StringBuilder();
        events.forEach((event, series) -> report.append(event + ": " + series.samples.size()
                + " latency spikes, averaging " + Math.round(summary(series).getAverage()) + " ms. The worst took "
                + series.worstMs + " ms.\n"));
        if (!events.isEmpty()) {
            report.append("SLOWLOG GET shows the commands that were slow.\n");
        } else if (thresholdMs.get() == 0) {
            report.append(
                    "Latency monitoring is off. CONFIG SET latency-monitor-threshold <milliseconds> turns it on.\n");
        } else {
            report.append("No delay has reached latency-monitor-threshold.\n");
        }
        call.reply().text(report.toString());
    }

    private static LongSummaryStatistics summary(Series series) {
        return series.samples.stream().mapToLong(Sample::milliseconds).summaryStatistics();
    }

    private void reset(Call call) {
        int before = events.size();
        events.keySet().removeAll(call.count() == 2 ? Set.copyOf(events.keySet()) : Set.copyOf(call.texts(2)));
        call.reply().integer(before - events.size());
    }

    private void histogram(Call call) {
        Stream<Command> chosen = call.count() == 2
                ? commands.all().stream()
                : call.texts(2).stream()
                        .flatMap(name -> Optional.ofNullable(commands.named(name)).stream())
                        .flatMap(command -> Stream.concat(Stream.of(command), command.subcommands().stream()));
        Map<String, Object> histograms = new LinkedHashMap<>();
        chosen.forEach(command -> command.statistics()
                .latencyNanos()
                .ifPresent(nanos -> histograms.put(command.name(), describe(nanos))));
        ReplyTree.write(call.reply(), histograms);
    }

    /** Counts the calls that took at most 1, 2, 4... microseconds. Buckets that add no calls are left out. */
    private static Map<String, Object> describe(Histogram nanos) {
        Map<Long, Long> cumulative = new TreeMap<>();
        long previous = 0;
        for (long micros = 1; previous < nanos.getTotalCount(); micros *= 2) {
            long count = nanos.getCountBetweenValues(0, micros * 1024);
            if (count > previous) {
                cumulative.put(micros, count);
            }
            previous = count;
        }
        return new TreeMap<>(Map.of("calls", nanos.getTotalCount(), "histogram_usec", cumulative));
    }
}
