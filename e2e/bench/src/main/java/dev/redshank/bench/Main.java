package dev.redshank.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine;

/** The side-by-side benchmark. Run it from the root of the checkout. Progress goes to stderr, the report to stdout. */
public final class Main {
    private static final Path CHECKOUT = Path.of(".");

    private Main() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Runtime.getRuntime().addShutdownHook(new Thread(Main::killChildren));
        try {
            Options options = CommandLine.populateCommand(new Options(), arguments);
            if (options.help) {
                CommandLine.usage(new Options(), System.out);
                return;
            }
            options.settle();
            run(options);
        } catch (BenchException | CommandLine.ParameterException e) {
            System.err.println("bench: " + e.getMessage());
            System.exit(1);
        }
    }

    private static void run(Options options) throws IOException, InterruptedException {
        List<Load> loads = options.persistence ? List.of() : Load.matching(options.only);
        Machine machine = Machine.detect();
        machine.pinSelf();
        List<Contender> order = new ArrayList<>(Contender.all(CHECKOUT));
        var generator =
                new LoadGenerator(Machine.peer(CHECKOUT, "redis-benchmark"), machine.clientCore(), options.keys);
        Results results = new Results(List.copyOf(order));
        Set<String> versions = new LinkedHashSet<>();

        for (int number = 1; number <= options.rounds; number++) {
            try (Round round = new Round(options, results)) {
                for (Contender contender : order) {
                    System.err.printf("Round %d of %d: filling %s%n", number, options.rounds, contender.name());
                    versions.add(
                            options.persistence
                                    ? new PersistenceRound(options, machine, results).measure(contender)
                                    : round.start(contender, machine.serverCore()));
                }
                for (Load load : loads) {
                    System.err.printf("Round %d of %d: %s%n", number, options.rounds, load.name());
                    round.measure(load, generator);
                }
            }
            Collections.rotate(order, 1);
        }
        System.out.printf("%n%s.%n%s.%n%s%n%n", String.join(", ", versions), machine.describe(), method(options));
        System.out.print(results.tables());
    }

    private static String method(Options options) {
        if (options.persistence) {
            return String.format(
                    Locale.ROOT,
                    "Standalone, %,d keys, %d-byte values, %,d writes a second. Median of %d round(s) ± half their range.",
                    options.keys,
                    Load.VALUE.length(),
                    SteadyWriter.WRITES_PER_SECOND,
                    options.rounds);
        }
        return String.format(
                Locale.ROOT,
                "Cluster mode, %,d keys, %d-byte values. Median of %d round(s) ± half their range; %s s each after %s CPU-s of warm-up.",
                options.keys,
                Load.VALUE.length(),
                options.rounds,
                options.seconds,
                options.warmUpSeconds);
    }

    private static void killChildren() {
        ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
    }
}
