package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What an empty server costs: to start, and then with no client. The servers idle side by side. */
record IdleSuite(Machine machine) implements Suite {
    @Override
    public String method() {
        return "Cluster mode, all slots and no keys.";
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        try (Closer closer = new Closer()) {
            List<Server> servers = new ArrayList<>();
            for (Contender contender : order) {
                Server server = closer.add(Cluster.node(contender, machine.serverCore()));
                results.add(Results.Row.cost("Start to first PONG, ms"), contender, server.awaitFirstPong());
                server.takeAllSlots();
                servers.add(server);
            }
            // In its first minute a JVM is still compiling the periodic work.
            measureProcessor("% of a core, first minute", Duration.ofMinutes(1), servers, results);
            measureProcessor("% of a core, next 30 s", Duration.ofSeconds(30), servers, results);
            for (Server server : servers) {
                results.add(Results.Row.cost("Resident MB"), server.contender, server.residentBytes() / 1e6);
            }
        }
    }

    private static void measureProcessor(String row, Duration period, List<Server> servers, Results results)
            throws InterruptedException {
        List<Duration> before = servers.stream().map(Server::cpuTime).toList();
        Thread.sleep(period);
        for (int i = 0; i < servers.size(); i++) {
            Duration used = servers.get(i).cpuTime().minus(before.get(i));
            results.add(Results.Row.cost(row), servers.get(i).contender, 100.0 * used.toNanos() / period.toNanos());
        }
    }
}
