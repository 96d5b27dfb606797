package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One figure for every row and contender. The servers are new, since two processes of one program differ in speed,
 * and take turns on each load, so that a slow minute of the machine costs them alike.
 */
final class Round implements AutoCloseable {
    private static final Duration SETTLING = Duration.ofSeconds(1);

    private final Options options;
    private final Results results;
    private final List<Server> servers = new ArrayList<>();

    Round(Options options, Results results) {
        this.options = options;
        this.results = results;
    }

    /** Starts and fills a server, measuring it on the way, and returns its description. */
    String start(Contender contender, String core) throws IOException, InterruptedException {
        Server server = new Server(contender, core, "--cluster-enabled", "yes");
        servers.add(server);
        Duration startUp = server.awaitFirstPong();
        server.takeAllSlots();
        long idleBytes = settledBytes(server);
        server.fill(options.keys);
        double bytesPerKey = (settledBytes(server) - idleBytes) / (double) options.keys;

        results.add(Results.Row.cost("Resident bytes per key, over idle"), contender, bytesPerKey);
        results.add(Results.Row.cost("Idle resident memory, MB"), contender, idleBytes / 1e6);
        results.add(Results.Row.cost("Start to first PONG, ms"), contender, startUp.toNanos() / 1e6);
        return server.describe();
    }

    void measure(Load load, LoadGenerator generator) throws IOException, InterruptedException {
        for (Server server : servers) {
            LoadGenerator.Rate rate = generator.measure(server, load, options.warmUp(), options.seconds);
            results.add(Results.Row.rate(load.name() + ": per second"), server.contender, rate.perSecond());
            results.add(Results.Row.rate(load.name() + ": per CPU-second"), server.contender, rate.perCpuSecond());
        }
    }

    private static long settledBytes(Server server) throws IOException, InterruptedException {
        Thread.sleep(SETTLING);
        return server.residentBytes();
    }

    @Override
    public void close() throws IOException {
        for (Server server : servers) {
            server.close();
        }
    }
}
