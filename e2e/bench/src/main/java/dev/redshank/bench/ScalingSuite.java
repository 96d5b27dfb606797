package dev.redshank.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Whether a request costs more with more keys, or with all in one slot. Every data set has servers of its own. */
record ScalingSuite(Options options, Machine machine, LoadGenerator generator) implements Suite {
    private static final int FACTOR = 10;

    private record Filled(Server server, KeyRange keys) {}

    @Override
    public String method() {
        return "Cluster mode, pipeline 32, %d-byte values; %s s of each load."
                .formatted(Load.VALUE.length(), options.seconds);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        List<KeyRange> dataSets = List.of(
                KeyRange.strings(options.keys),
                KeyRange.inOneSlot(options.keys),
                KeyRange.strings(Math.multiplyExact(options.keys, FACTOR)));
        try (Closer closer = new Closer()) {
            List<Filled> all = new ArrayList<>();
            for (Contender contender : order) {
                for (KeyRange keys : dataSets) {
                    Server server = closer.add(Cluster.node(contender, machine.serverCore()));
                    server.serve(keys);
                    all.add(new Filled(server, keys));
                }
            }
            measure(all, Loads::get, results);
            measure(all, Loads::set, results);
        }
    }

    private void measure(List<Filled> all, Function<KeyRange, Load> load, Results results)
            throws IOException, InterruptedException {
        List<LoadGenerator.Trial> trials = all.stream()
                .map(each -> new LoadGenerator.Trial(each.server(), load.apply(each.keys())))
                .toList();
        for (LoadGenerator.Rate rate : generator.measure(trials, options.warmUp(), options.seconds)) {
            Load measured = rate.trial().load();
            String row =
                    measured.command().getFirst() + ", " + measured.keys().describe() + RequestSuite.PER_CPU_SECOND;
            results.add(Results.Row.rate(row), rate.trial().server().contender, rate.perCpuSecond());
        }
    }
}
