package dev.redshank.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Whether a request costs more with more keys, or with all in one slot. Every data set has servers of its own. */
record ScalingSuite(Options options, Machine machine, LoadGenerator generator) implements Suite {
    private static final int FACTOR = 10;

    private record DataSet(KeyRange keys, String remark) {
        String name() {
            return String.format(Locale.ROOT, "%,d keys%s", keys.count(), remark);
        }
    }

    private record Filled(Server server, DataSet data) {}

    @Override
    public String method() {
        return "Cluster mode, pipeline 32, %d-byte values; %s s of each load."
                .formatted(Load.VALUE.length(), options.seconds);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        List<DataSet> dataSets = List.of(
                new DataSet(KeyRange.strings(options.keys), ""),
                new DataSet(KeyRange.inOneSlot(options.keys), " in one slot"),
                new DataSet(KeyRange.strings(Math.multiplyExact(options.keys, FACTOR)), ""));
        try (Fleet fleet = new Fleet()) {
            List<Filled> all = new ArrayList<>();
            for (Contender contender : order) {
                for (DataSet data : dataSets) {
                    Server server = fleet.add(Cluster.node(contender, machine.serverCore()));
                    server.serve(data.keys());
                    all.add(new Filled(server, data));
                }
            }
            measure(all, keys -> Load.pipelined("GET", keys, "GET", keys.anyKey()), results);
            measure(all, keys -> Load.pipelined("SET", keys, "SET", keys.anyKey(), Load.VALUE), results);
        }
    }

    private void measure(List<Filled> all, Function<KeyRange, Load> load, Results results)
            throws IOException, InterruptedException {
        List<LoadGenerator.Trial> trials = all.stream()
                .map(each -> new LoadGenerator.Trial(
                        each.server(), load.apply(each.data().keys())))
                .toList();
        List<LoadGenerator.Rate> rates = generator.measure(trials, options.warmUp(), options.seconds);
        for (int i = 0; i < all.size(); i++) {
            String row = trials.get(i).load().command().getFirst() + ", "
                    + all.get(i).data().name() + RequestSuite.PER_CPU_SECOND;
            results.add(
                    Results.Row.rate(row),
                    all.get(i).server().contender,
                    rates.get(i).perCpuSecond());
        }
    }
}
