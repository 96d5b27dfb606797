package dev.redshank.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** Requests and latency. The servers take turns on each load, so a slow minute of the machine costs them alike. */
final class RequestSuite implements Suite {
    static final String PER_CPU_SECOND = ": per CPU-second";

    /** The load whose peak sets the rate at which latency is measured. */
    private static final String LATENCY_LOAD = "GET, no pipeline, 50 connections";

    private static final int LATENCY_TURNS = 12;

    private final Options options;
    private final Machine machine;
    private final LoadGenerator generator;
    private final KeyRange strings;
    private final List<Load> loads;

    RequestSuite(Options options, Machine machine, LoadGenerator generator) {
        this.options = options;
        this.machine = machine;
        this.generator = generator;
        this.strings = options.oneSlot ? KeyRange.inOneSlot(options.keys) : KeyRange.strings(options.keys);
        List<Load> all = Loads.all(strings, machine);
        this.loads = all.stream().filter(this::isChosen).toList();
        if (loads.isEmpty()) {
            List<String> names = all.stream().map(Load::name).toList();
            throw new BenchException("no load matches '" + options.only + "'. They are: " + String.join("; ", names));
        }
    }

    private boolean isChosen(Load load) {
        return Pattern.compile(options.only).matcher(load.name()).find();
    }

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "Cluster mode, %s, %d-byte values; %s s of each load after %s CPU-s of warm-up, a fifth of it for the peers.",
                strings.describe(),
                Load.VALUE.length(),
                options.seconds,
                options.warmUpSeconds);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        try (Closer closer = new Closer()) {
            List<Server> servers = new ArrayList<>();
            for (Contender contender : order) {
                servers.add(closer.add(Cluster.node(contender, machine.serverCore())));
                servers.getLast().serve(strings);
            }
            for (Load load : loads) {
                System.err.println("  " + load.name());
                double peersPeak = measure(load, servers, results);
                if (load.name().equals(LATENCY_LOAD)) {
                    measureLatency(peersPeak / 2, servers, results);
                }
            }
        }
    }

    /** Returns the better peer's requests per second. */
    private double measure(Load load, List<Server> servers, Results results) throws IOException, InterruptedException {
        double peersPeak = 0;
        List<LoadGenerator.Trial> trials = servers.stream()
                .map(server -> new LoadGenerator.Trial(server, load))
                .toList();
        for (LoadGenerator.Rate rate : generator.measure(trials, options.warmUp(), options.seconds)) {
            Server server = rate.trial().server();
            results.add(Results.Row.rate(load.name() + ": per second"), server.contender, rate.perSecond());
            results.add(Results.Row.rate(load.name() + PER_CPU_SECOND), server.contender, rate.perCpuSecond());
            if (!server.contender.isOurs()) {
                peersPeak = Math.max(peersPeak, rate.perSecond());
            }
        }
        return peersPeak;
    }

    /** A rare delay needs a long measurement. It is cut into turns, so that the host's bad seconds fall on all alike. */
    private void measureLatency(double perSecond, List<Server> servers, Results results) throws IOException {
        record Timed(Server server, PacedReader reader, LongStream.Builder nanos) {}
        try (Closer closer = new Closer()) {
            List<Timed> all = new ArrayList<>();
            for (Server server : servers) {
                PacedReader reader = closer.add(new PacedReader(server, strings));
                reader.read(perSecond, options.warmUpSeconds);
                all.add(new Timed(server, reader, LongStream.builder()));
            }
            for (int turn = 0; turn < LATENCY_TURNS; turn++) {
                for (Timed each : all) {
                    Arrays.stream(each.reader.read(perSecond, options.seconds / 3))
                            .forEach(each.nanos);
                }
            }
            for (Timed each : all) {
                addPercentiles(each.server, each.nanos.build().sorted().toArray(), results);
            }
        }
    }

    private static void addPercentiles(Server server, long[] sortedNanos, Results results) {
        for (String percent : List.of("50", "99", "99.9")) {
            long nanos = sortedNanos[(int) (sortedNanos.length * Double.parseDouble(percent) / 100)];
            String row = "GET at half the better peer's peak: p" + percent + ", µs";
            results.add(Results.Row.cost(row), server.contender, nanos / 1e3);
        }
    }
}
