package dev.redshank.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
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
        Machine machine = Machine.detect();
        Suite suite = suite(options, machine);
        machine.pinSelf();
        List<Contender> order = new ArrayList<>(suite.contenders(Contender.all(CHECKOUT)));
        Results results = new Results(List.copyOf(order));
        String versions = versions(order, machine);
        Duration stolenBefore = Machine.stolenTime();
        long startNanos = System.nanoTime();
        for (int number = 1; number <= options.rounds; number++) {
            System.err.printf("Round %d of %d%n", number, options.rounds);
            suite.round(order, results);
            Collections.rotate(order, 1);
            if (number < options.rounds) {
                System.err.printf("So far:%n%s%n", results.tables());
            }
        }
        System.out.printf("%n%s.%n%s.%n", versions, machine.describe());
        System.out.printf(
                Locale.ROOT,
                "The machine's host took %.1f%% of a core.%n",
                100.0 * Machine.stolenTime().minus(stolenBefore).toNanos() / (System.nanoTime() - startNanos));
        System.out.printf("%s Median of %d round(s) ± half their range.%n%n", suite.method(), options.rounds);
        System.out.print(results.tables());
        if (options.chart != null) {
            Files.writeString(options.chart, Chart.svg(results.ratiosToBetterPeer(RequestSuite.PER_CPU_SECOND)));
        }
    }

    private static Suite suite(Options options, Machine machine) throws IOException, InterruptedException {
        if (options.persistence) {
            return new PersistenceSuite(options, machine);
        }
        if (options.failover) {
            return new FailoverSuite(machine);
        }
        if (options.migration) {
            return new MigrationSuite(options, machine, Machine.peer(CHECKOUT, "redis-cli"));
        }
        if (options.memory) {
            return new MemorySuite(options, machine);
        }
        if (options.idle) {
            return new IdleSuite(machine);
        }
        if (options.stalls) {
            return new StallSuite(options, machine);
        }
        if (options.bigKeys) {
            return new BigKeySuite(options, machine, new Contender("Redis", Machine.peer(CHECKOUT, "redis8-server")));
        }
        var generator = new LoadGenerator(Machine.peer(CHECKOUT, "redis-benchmark"), machine.clientCore());
        if (options.durable) {
            return new DurableSuite(options, machine, generator);
        }
        return options.scaling
                ? new ScalingSuite(options, machine, generator)
                : new RequestSuite(options, machine, generator);
    }

    private static String versions(List<Contender> contenders, Machine machine)
            throws IOException, InterruptedException {
        List<String> versions = new ArrayList<>();
        for (Contender contender : contenders) {
            try (Server server = new Server(contender, machine.serverCore())) {
                server.awaitFirstPong();
                versions.add(server.describe());
            }
        }
        return String.join(", ", versions);
    }

    private static void killChildren() {
        ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
    }
}
