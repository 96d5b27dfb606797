package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drives {@code redis-benchmark}, which stops with an error at the first error reply. */
record LoadGenerator(String executable, String core, int keys) {
    private static final int FIRST_WARM_UP_REQUESTS = 20_000;

    record Rate(double perSecond, double perCpuSecond) {}

    /** The client counts requests, not time, so the warm-up also finds how many requests fill the measurement. */
    Rate measure(Server server, Load load, Duration warmUp, double seconds) throws IOException, InterruptedException {
        // In the server's own processor time, since that is what a JIT compiler needs.
        Duration warm = server.cpuTime().plus(warmUp);
        double perSecond = run(server, load, FIRST_WARM_UP_REQUESTS);
        while (server.cpuTime().compareTo(warm) < 0) {
            perSecond = run(server, load, requestsFor(load, perSecond, 0.5));
        }
        long requests = requestsFor(load, perSecond, seconds);
        Duration cpuBefore = server.cpuTime();
        perSecond = run(server, load, requests);
        Duration cpu = server.cpuTime().minus(cpuBefore);
        return new Rate(perSecond, requests * 1e9 / cpu.toNanos());
    }

    /** Whole batches on every connection, so that the server runs as many requests as are counted. */
    private static long requestsFor(Load load, double perSecond, double seconds) {
        long inFlight = (long) load.connections() * load.pipeline();
        return inFlight * (long) Math.ceil(perSecond * seconds / inFlight);
    }

    /** Returns the requests per second. */
    private double run(Server server, Load load, long requests) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("taskset", "--cpu-list", core, executable, "--csv"));
        command.addAll(List.of("-h", Server.HOST, "-p", String.valueOf(server.port)));
        command.addAll(List.of("-c", String.valueOf(load.connections()), "-P", String.valueOf(load.pipeline())));
        command.addAll(List.of("-n", String.valueOf(requests), "-r", String.valueOf(keys)));
        command.addAll(load.command());
        String[] nameRateAndLatencies = Machine.run(command).getLast().split("\",\"", -1);
        return Double.parseDouble(nameRateAndLatencies[1]);
    }
}
