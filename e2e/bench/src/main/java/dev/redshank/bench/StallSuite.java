package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import redis.clients.jedis.Jedis;

/** The longest that a client waits while the server grows its tables, expires every key at once, and evicts. */
record StallSuite(Options options, Machine machine) implements Suite {
    /** A small batch takes a fraction of a millisecond, so a long wait for one is the server's stall. */
    private static final int BATCH_KEYS = 100;

    /** Values of a new size cannot use the room that evicted ones leave, until it has been compacted. */
    private static final int GROWTH = 6;

    @Override
    public String method() {
        return String.format(Locale.ROOT, "Cluster mode, %,d keys, written %d at a time.", options.keys, BATCH_KEYS);
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        KeyRange keys = KeyRange.strings(options.keys);
        for (Contender contender : order) {
            try (Server server = Cluster.node(contender, machine.serverCore())) {
                server.awaitFirstPong();
                server.takeAllSlots();
                long start = System.nanoTime();
                add(results, "while filling", contender, write(server, keys, Load.VALUE));
                Duration fillTime = Duration.ofNanos(System.nanoTime() - start);
                String halfFull = String.valueOf(Long.parseLong(server.info("used_memory")) / 2);

                add(results, "in mass expiry", contender, expire(server, keys, fillTime));

                server.configure("maxmemory-policy", "allkeys-lru");
                server.configure("maxmemory", halfFull);
                add(results, "under eviction", contender, write(server, keys, Load.VALUE));
                if (server.info("evicted_keys").equals("0")) {
                    throw new BenchException(contender.name() + " evicted nothing");
                }
                KeyRange larger = new KeyRange("larger:", Math.max(1, options.keys / GROWTH));
                add(
                        results,
                        "under eviction as values grow",
                        contender,
                        write(server, larger, Load.VALUE.repeat(GROWTH)));
            }
        }
    }

    private static void add(Results results, String when, Contender contender, Duration longest) {
        String row = "Longest stall " + when + ", ms";
        results.add(Results.Row.cost(row), contender, longest);
        results.add(Results.Row.worst(row), contender, longest);
    }

    private static Duration write(Server server, KeyRange keys, String value) {
        return server.write(new BatchWriter(keys, BATCH_KEYS, "SET", List.of(value)), _ -> true);
    }

    private static Duration expire(Server server, KeyRange keys, Duration fillTime) throws InterruptedException {
        long deadlineMs = System.currentTimeMillis() + fillTime.toMillis() * 2;
        server.callForEach(keys, "PEXPIREAT", List.of(String.valueOf(deadlineMs)));
        server.expectKeys(keys.count());
        long longestNanos = 0;
        try (Jedis client = server.connect()) {
            for (long left = keys.count(); left > 0; Thread.sleep(1)) {
                long start = System.nanoTime();
                left = client.dbSize();
                longestNanos = Math.max(longestNanos, System.nanoTime() - start);
            }
        }
        return Duration.ofNanos(longestNanos);
    }
}
