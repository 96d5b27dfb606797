package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drives {@code redis-benchmark}, which stops with an error at the first error reply. */
record LoadGenerator(String executable, String core) {
    private static final int FIRST_WARM_UP_REQUESTS = 20_000;
    private static final double WARM_UP_PASS_SECONDS = 0.5;

    /** A shared machine's speed drifts within seconds, so the servers take short turns. */
    private static final double TURN_SECONDS = 1;

    /** They have only caches to warm. */
    static final int PEERS_WARM_UP_DIVISOR = 5;

    record Trial(Server server, Load load) {}

    record Rate(Trial trial, double perSecond, double perCpuSecond) {}

    private record Work(long requests, double seconds, Duration cpu) {
        static final Work NONE = new Work(0, 0, Duration.ZERO);

        Work plus(Work other) {
            return new Work(requests + other.requests, seconds + other.seconds, cpu.plus(other.cpu));
        }

        double perSecond() {
            return requests / seconds;
        }

        double perCpuSecond() {
            return requests * 1e9 / cpu.toNanos();
        }
    }

    /** A trial that is warm, and what its turns have done so far. */
    private static final class Running {
        final Trial trial;
        final Load.Stage stage;
        final double warmPerSecond;
        Work done = Work.NONE;

        Running(Trial trial, Load.Stage stage, double warmPerSecond) {
            this.trial = trial;
            this.stage = stage;
            this.warmPerSecond = warmPerSecond;
        }

        Rate rate() {
            return new Rate(trial, done.perSecond(), done.perCpuSecond());
        }
    }

    List<Rate> measure(List<Trial> trials, Duration warmUp, double seconds) throws IOException, InterruptedException {
        try (Closer closer = new Closer()) {
            List<Running> all = new ArrayList<>();
            for (Trial trial : trials) {
                Load.Stage stage = closer.add(trial.load().setting().arrange(trial.server()));
                all.add(new Running(trial, stage, warmUp(trial, stage, warmUp)));
            }
            int turns = (int) Math.ceil(seconds / TURN_SECONDS);
            for (int turn = 0; turn < turns; turn++) {
                for (Running each : all) {
                    each.done = each.done.plus(turn(each.trial, each.stage, each.warmPerSecond * seconds / turns));
                }
            }
            return all.stream().map(Running::rate).toList();
        }
    }

    /** Returns the requests per second that it reached, since the client counts requests and not time. */
    private double warmUp(Trial trial, Load.Stage stage, Duration warmUp) throws IOException, InterruptedException {
        Work last = pass(trial, stage, FIRST_WARM_UP_REQUESTS);
        // In the server's own processor time, since that is what a JIT compiler needs.
        Duration needed = trial.server().contender.isOurs() ? warmUp : warmUp.dividedBy(PEERS_WARM_UP_DIVISOR);
        for (Duration warm = last.cpu; warm.compareTo(needed) < 0; warm = warm.plus(last.cpu)) {
            last = pass(trial, stage, last.perSecond() * WARM_UP_PASS_SECONDS);
        }
        return last.perSecond();
    }

    private Work turn(Trial trial, Load.Stage stage, double wanted) throws IOException, InterruptedException {
        Work total = Work.NONE;
        while (total.requests < wanted) {
            total = total.plus(pass(trial, stage, wanted));
        }
        return total;
    }

    private Work pass(Trial trial, Load.Stage stage, double wanted) throws IOException, InterruptedException {
        Server server = trial.server();
        Load load = trial.load();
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
