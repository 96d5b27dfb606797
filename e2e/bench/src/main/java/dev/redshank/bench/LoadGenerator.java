package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drives {@code redis-benchmark}, which stops with an error at the first error reply. */
record LoadGenerator(String executable, String core) {
    private static final int FIRST_WARM_UP_REQUESTS = 20_000;
    private static final double WARM_UP_PASS_SECONDS = 0.5;

    /** They have only caches to warm. */
    private static final int PEERS_WARM_UP_DIVISOR = 5;

    record Rate(double perSecond, double perCpuSecond) {}

    private record Work(long requests, double seconds, Duration cpu) {
        Work plus(Work other) {
            return new Work(requests + other.requests, seconds + other.seconds, cpu.plus(other.cpu));
        }

        double perSecond() {
            return requests / seconds;
        }
    }

    /** The client counts requests, not time, so the warm-up also finds how many requests fill the measurement. */
    Rate measure(Server server, Load load, Duration warmUp, double seconds) throws IOException, InterruptedException {
        try (Load.Stage stage = load.setting().arrange(server)) {
            Work last = pass(server, load, stage, FIRST_WARM_UP_REQUESTS);
            // In the server's own processor time, since that is what a JIT compiler needs.
            Duration needed = server.contender.isOurs() ? warmUp : warmUp.dividedBy(PEERS_WARM_UP_DIVISOR);
            for (Duration warm = last.cpu; warm.compareTo(needed) < 0; warm = warm.plus(last.cpu)) {
                last = pass(server, load, stage, last.perSecond() * WARM_UP_PASS_SECONDS);
            }
            double wanted = last.perSecond() * seconds;
            Work total = pass(server, load, stage, wanted);
            while (total.requests < wanted) {
                total = total.plus(pass(server, load, stage, wanted));
            }
            return new Rate(total.perSecond(), total.requests * 1e9 / total.cpu.toNanos());
        }
    }

    private Work pass(Server server, Load load, Load.Stage stage, double wanted)
            throws IOException, InterruptedException {
        // Whole batches on every connection, so that the server runs as many requests as are counted.
        long inFlight = (long) load.connections() * load.pipeline();
        long requests = inFlight * (long) Math.ceil(Math.min(wanted, (double) stage.requestsPerPass()) / inFlight);
        List<String> command = new ArrayList<>(List.of("taskset", "--cpu-list", core, executable, "--csv"));
        command.addAll(List.of("-h", Server.HOST, "-p", String.valueOf(server.port)));
        command.addAll(List.of("-c", String.valueOf(load.connections()), "-P", String.valueOf(load.pipeline())));
        command.addAll(List.of(
                "-n", String.valueOf(requests), "-r", String.valueOf(load.keys().count())));
        command.addAll(load.command());
        stage.renew();
        Duration cpuBefore = server.cpuTime();
        String[] nameRateAndLatencies = Machine.run(command).getLast().split("\",\"", -1);
        Duration cpu = server.cpuTime().minus(cpuBefore);
        return new Work(requests, requests / Double.parseDouble(nameRateAndLatencies[1]), cpu);
    }
}
