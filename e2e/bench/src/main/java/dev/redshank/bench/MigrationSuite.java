package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

/** Moves a quarter of the slots from one shard to the other, each server in the best way that it has. */
record MigrationSuite(Options options, Machine machine, String redisCli) implements Suite {
    private static final int MOVED_SLOTS = 4096;

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "Two shards on a core each, %,d keys. Redis moves by `redis-cli --cluster reshard`, the others by `CLUSTER MIGRATESLOTS`.",
                options.keys);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        for (Contender contender : order) {
            try (Server source = Cluster.node(contender, machine.serverCore());
                    Server target = Cluster.node(contender, machine.clientCore())) {
                Cluster.form(List.of(source, target));
                KeyRange keys = KeyRange.strings(options.keys);
                source.callForEach(keys, i -> Cluster.shardOf(keys.key(i), 2) == 0, "SET", List.of(Load.VALUE));
                target.callForEach(keys, i -> Cluster.shardOf(keys.key(i), 2) == 1, "SET", List.of(Load.VALUE));
                results.add(Results.Row.cost("Move 4,096 slots, ms"), contender, move(source, target));
                source.await(
                        "drop the moved keys",
                        () -> source.size() + target.size() == keys.count(),
                        Duration.ofMillis(20));
            }
        }
    }

    /** Until both nodes name the new owner. */
    private Duration move(Server source, Server target) throws IOException, InterruptedException {
        String from = Cluster.id(source);
        String to = Cluster.id(target);
        String last = String.valueOf(MOVED_SLOTS - 1);
        try (Jedis atSource = source.connect();
                Jedis atTarget = target.connect()) {
            long start = System.nanoTime();
            if (source.contender.isOurs() || source.contender.isValkey()) {
                atSource.sendCommand(Protocol.Command.CLUSTER, "MIGRATESLOTS", "SLOTSRANGE", "0", last, "NODE", to);
            } else {
                Machine.run(List.of(
                        "taskset",
                        "--cpu-list",
                        machine.bothCores(),
                        redisCli,
                        "--cluster",
                        "reshard",
                        Server.HOST + ":" + source.port,
                        "--cluster-from",
                        from,
                        "--cluster-to",
                        to,
                        "--cluster-slots",
                        String.valueOf(MOVED_SLOTS),
                        "--cluster-yes"));
            }
            for (Jedis client : List.of(atSource, atTarget)) {
                source.await("move the slots", () -> owns(client, to, "0-" + last), Duration.ofMillis(10));
            }
            return Duration.ofNanos(System.nanoTime() - start);
        }
    }

    private static boolean owns(Jedis client, String id, String range) {
        return client.clusterNodes().lines().anyMatch(line -> line.startsWith(id) && line.contains(" " + range + " "));
    }
}
