package dev.redshank.sentinel.sim;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What must come to hold once the faults are over, among the processes that run. */
final class Agreement {
    private Agreement() {}

    static Optional<String> flaw(Simulation simulation) {
        List<SimServer> primaries = simulation.primaries();
        if (primaries.size() != 1) {
            return Optional.of(primaries.size() + " servers are primaries");
        }
        SimServer primary = primaries.getFirst();
        for (SimServer server : simulation.servers) {
            if (server.isUp() && !server.equals(primary) && !server.isSyncedWith(primary)) {
                return Optional.of(server.ip + " does not copy " + primary.ip);
            }
        }
        List<SimSentinel> running =
                simulation.sentinels.stream().filter(Machine::isUp).toList();
        for (SimSentinel sentinel : running) {
            Map<String, String> report = sentinel.primaryReport();
            boolean agrees = primary.equals(simulation.machineAt(sentinel.primaryHost()))
                    && "master".equals(report.get("flags"))
                    && String.valueOf(running.getFirst().stored("config-epoch")).equals(report.get("config-epoch"))
                    && String.valueOf(simulation.servers.size() - 1).equals(report.get("num-slaves"))
                    && String.valueOf(simulation.sentinels.size() - 1).equals(report.get("num-other-sentinels"))
                    && sentinel.file.equals(sentinel.sentinel().configLines());
            if (!agrees) {
                return Optional.of(sentinel.ip + " sees " + report + ", and the primary is " + primary.ip);
            }
        }
        return Optional.empty();
    }
}
