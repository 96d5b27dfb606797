package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;

/** Resident memory: for each kind of key, under a limit, and after deletions. */
record MemorySuite(Options options, Machine machine) implements Suite {
    /** Long enough for every server to give back what it no longer needs. */
    private static final Duration SETTLING = Duration.ofSeconds(6);

    private static final Duration DELETION_SETTLING = Duration.ofSeconds(15);
    private static final int HASH_FIELDS = 10;
    private static final int BATCH = 1000;
    private static final double MEGABYTE = 1e6;

    /** What is done to a new server, and the figures that it yields. */
    private interface Experiment {
        void run(Server server, long idleBytes, Results results) throws IOException, InterruptedException;
    }

    @Override
    public String method() {
        return String.format(
                Locale.ROOT,
                "Cluster mode, 16-byte keys and members, %d-byte values: %,d strings, %,d hashes, %,d members.",
                Load.VALUE.length(),
                options.keys,
                collectionSize(),
                collectionSize());
    }

    @Override
    public void round(List<Contender> order, Results results) throws IOException, InterruptedException {
        Map<String, Experiment> experiments = new LinkedHashMap<>();
        experiments.put("strings", this::strings);
        experiments.put("expiry", this::stringsWithExpiry);
        experiments.put("hashes", this::hashes);
        experiments.put("sorted set", this::sortedSet);
        experiments.put("drift", this::drift);
        experiments
                .keySet()
                .removeIf(Pattern.compile(options.only).asPredicate().negate());
        if (experiments.isEmpty()) {
            throw new BenchException("--only must match one of: strings, expiry, hashes, sorted set, drift");
        }
        for (Map.Entry<String, Experiment> experiment : experiments.entrySet()) {
            System.err.println("  " + experiment.getKey());
            for (Contender contender : order) {
                try (Server server = Cluster.node(contender, machine.serverCore())) {
                    server.awaitFirstPong();
                    server.takeAllSlots();
                    experiment.getValue().run(server, settledBytes(server), results);
                }
            }
        }
    }

    private void strings(Server server, long idleBytes, Results results) throws IOException, InterruptedException {
        server.fill(KeyRange.strings(options.keys));
        addPerKey(results, server, "Bytes per string", idleBytes, options.keys);

        KeyRange many = KeyRange.strings(options.keys / 3 * 10);
        server.fill(many);
        String keys = String.format(Locale.ROOT, "%,d strings", many.count());
        add(results, server, "Whole process with " + keys + ", MB", settledBytes(server) / MEGABYTE);

        server.callForEach(many, number -> number % 10 != 0, "DEL", List.of());
        Thread.sleep(DELETION_SETTLING);
        add(results, server, "The same, 15 s after deleting nine in ten, MB", server.residentBytes() / MEGABYTE);
    }

    private void stringsWithExpiry(Server server, long idleBytes, Results results)
            throws IOException, InterruptedException {
        server.callForEach(KeyRange.strings(options.keys), "SET", List.of(Load.VALUE, "EX", "86400"));
        server.expectKeys(options.keys);
        addPerKey(results, server, "Bytes per string with expiry", idleBytes, options.keys);
    }

    private void hashes(Server server, long idleBytes, Results results) throws IOException, InterruptedException {
        List<String> pairs = IntStream.range(0, HASH_FIELDS)
                .boxed()
                .flatMap(i -> Stream.of("field" + i, Load.VALUE))
                .toList();
        server.callForEach(KeyRange.strings(collectionSize()), "HSET", pairs);
        server.expectKeys(collectionSize());
        addPerKey(results, server, "Bytes per hash of 10 fields", idleBytes, collectionSize());
    }

    private void sortedSet(Server server, long idleBytes, Results results) throws IOException, InterruptedException {
        KeyRange members = KeyRange.strings(collectionSize());
        SplittableRandom random = new SplittableRandom(1);
        pipeline(server, members.count(), (pipeline, i) -> pipeline.zadd("set", random.nextDouble(), members.key(i)));
        addPerKey(results, server, "Bytes per member of one sorted set", idleBytes, members.count());
    }

    /** Each size replaces half of the data. Eviction at random leaves some of every earlier size behind. */
    private void drift(Server server, long idleBytes, Results results) throws IOException {
        long limit = options.keys * 100L;
        server.configure("maxmemory-policy", "allkeys-random");
        server.configure("maxmemory", String.valueOf(limit));
        long peak = 0;
        for (int bytes = 200; bytes < 200_000; bytes += bytes / 2) {
            String prefix = bytes + ":";
            String value = "x".repeat(bytes);
            pipeline(server, (int) (limit / 2 / bytes), (pipeline, i) -> pipeline.set(prefix + i, value));
            peak = Math.max(peak, server.residentBytes());
        }
        String row = String.format(
                Locale.ROOT, "Sizes drift under a maxmemory of %.0f MB: most over idle, MB", limit / MEGABYTE);
        add(results, server, row, (peak - idleBytes) / MEGABYTE);
    }

    private static void pipeline(Server server, int count, BiFunction<Pipeline, Integer, Response<?>> command) {
        try (Jedis client = server.connect()) {
            Pipeline pipeline = client.pipelined();
            for (int first = 0; first < count; first += BATCH) {
                List<Response<?>> replies = new ArrayList<>();
                for (int i = first; i < Math.min(count, first + BATCH); i++) {
                    replies.add(command.apply(pipeline, i));
                }
                pipeline.sync();
                replies.forEach(Response::get);
            }
        }
    }

    private int collectionSize() {
        return Math.max(1, options.keys / 3);
    }

    private static void addPerKey(Results results, Server server, String row, long idleBytes, int keys)
            throws IOException, InterruptedException {
        add(results, server, row, (settledBytes(server) - idleBytes) / (double) keys);
    }

    private static void add(Results results, Server server, String row, double value) {
        results.add(Results.Row.cost(row), server.contender, value);
    }

    private static long settledBytes(Server server) throws IOException, InterruptedException {
        Thread.sleep(SETTLING);
        return server.residentBytes();
    }
}
