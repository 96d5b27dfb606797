package dev.redshank.bench;

import java.io.IOException;
import java.util.List;
import redis.clients.jedis.Jedis;

/** The settings in which loads are measured. */
final class Surroundings {
    /** Few enough that hardly a list of ten runs empty. */
    private static final int REQUESTS_PER_RENEWED_KEY = 4;

    private Surroundings() {}

    /** Keys that the command makes from these arguments. */
    static Load.Setting keys(KeyRange keys, String command, List<String> arguments) {
        return server -> {
            server.callForEach(keys, command, arguments);
            return () -> server.callForEach(keys, "DEL", List.of());
        };
    }

    /** The same for a load that grows or shrinks them, so that a faster server does not work on other sizes. */
    static Load.Setting renewedKeys(KeyRange keys, String command, List<String> arguments) {
        return server -> new Load.Stage() {
            @Override
            public long requestsPerPass() {
                return (long) REQUESTS_PER_RENEWED_KEY * keys.count();
            }

            @Override
            public void renew() {
                close();
                server.callForEach(keys, command, arguments);
            }

            @Override
            public void close() {
                server.callForEach(keys, "DEL", List.of());
            }
        };
    }

    /** It shares the client's core, so compare requests per CPU-second. */
    static Load.Setting replica(Machine machine) {
        return primary -> {
            Server replica = Cluster.node(primary.contender, machine.clientCore());
            Cluster.attachReplica(replica, primary);
            return () -> {
                String id = Cluster.id(replica);
                replica.close();
                try (Jedis client = primary.connect()) {
                    client.clusterForget(id);
                }
            };
        };
    }

    /** Rewrites are off, since a peer's run in a child process whose time is not counted. */
    static Load.Stage appendOnlyFile(Server server) throws IOException, InterruptedException {
        server.configure("auto-aof-rewrite-percentage", "0");
        server.configure("appendonly", "yes");
        server.awaitInfo("aof_enabled:1", "aof_rewrite_in_progress:0", "aof_rewrite_scheduled:0");
        return () -> server.configure("appendonly", "no");
    }
}
