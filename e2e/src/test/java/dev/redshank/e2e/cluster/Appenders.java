package dev.redshank.e2e.cluster;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Clients that append unique numbers to lists, read their last elements, and remember what they were told. Each tries a
 * request once, follows redirects, and stays with a node for as long as it answers, as a client behind a partition would.
 */
final class Appenders implements AutoCloseable {
    static final List<String> KEYS =
            IntStream.range(0, 12).mapToObj(i -> "list" + i).toList();

    private static final int CLIENTS = 4;
    private static final long PAUSE_NANOS = 2_000_000;
    private static final int TIMEOUT_MS = 700;

    /** Values that were acknowledged or read and are gone; that nobody sent or that were refused; that appear twice. */
    record Verdict(int acknowledged, List<Long> lost, List<Long> invented, List<Long> doubled) {}

    private final List<Server> nodes;
    private final AtomicLong lastValue = new AtomicLong();
    private final Map<Long, String> promised = new ConcurrentHashMap<>();
    private final Map<Long, String> possible = new ConcurrentHashMap<>();
    private final List<Thread> threads;
    private volatile boolean stopping;

    Appenders(List<Server> nodes) {
        this.nodes = nodes;
        threads = IntStream.range(0, CLIENTS)
                .mapToObj(seed -> Thread.ofPlatform().daemon().start(() -> run(new SplittableRandom(seed))))
                .toList();
    }

    int acknowledged() {
        return promised.size();
    }

    /** Compares with each list's final contents. Call it after {@link #close}. */
    Verdict judge(Map<String, List<Long>> lists) {
        Set<Long> found = new HashSet<>();
        List<Long> invented = new ArrayList<>();
        List<Long> doubled = new ArrayList<>();
        lists.forEach((key, values) -> values.forEach(value -> {
            if (!key.equals(possible.get(value))) {
                invented.add(value);
            } else if (!found.add(value)) {
                doubled.add(value);
            }
        }));
        List<Long> lost = promised.keySet().stream()
                .filter(value -> !found.contains(value))
                .sorted()
                .toList();
        return new Verdict(promised.size(), lost, invented, doubled);
    }

    @Override
    public void close() {
        stopping = true;
        for (Thread thread : threads) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private void run(RandomGenerator random) {
        Map<String, Integer> ports = new HashMap<>();
        Map<Integer, Wire> wires = new HashMap<>();
        while (!stopping) {
            String key = KEYS.get(random.nextInt(KEYS.size()));
            int port = ports.computeIfAbsent(
                    key, _ -> nodes.get(random.nextInt(nodes.size())).port());
            try {
                Wire wire = wires.computeIfAbsent(port, _ -> new Wire(Server.HOST, port).withTimeout(TIMEOUT_MS));
                boolean reads = random.nextInt(4) == 0;
                String error = request(wire, key, reads);
                if (error.startsWith("ASK ")) {
                    try (Wire target = new Wire(Server.HOST, portIn(error)).withTimeout(TIMEOUT_MS)) {
                        target.call("ASKING");
                        request(target, key, reads);
                    }
                } else if (error.startsWith("MOVED ")) {
                    ports.put(key, portIn(error));
                } else if (!error.isEmpty()) {
                    ports.remove(key);
                }
            } catch (UncheckedIOException e) {
                ports.remove(key);
                Optional.ofNullable(wires.remove(port)).ifPresent(Wire::close);
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        wires.values().forEach(Wire::close);
    }

    /** Returns the error, or nothing. A value that has been read must last as much as one that was acknowledged. */
    private String request(Wire wire, String key, boolean reads) {
        if (reads) {
            Reply last = wire.call("LINDEX", key, -1);
            if (last.type() == '$' && !last.text().equals(Reply.NIL)) {
                promised.put(Long.parseLong(last.text()), key);
            }
            return last.type() == '-' ? last.text() : "";
        }
        long value = lastValue.incrementAndGet();
        possible.put(value, key);
        Reply reply = wire.call("RPUSH", key, value);
        if (reply.type() == '-') {
            if (!reply.text().startsWith("UNCERTAIN")) {
                possible.remove(value);
            }
            return reply.text();
        }
        promised.put(value, key);
        return "";
    }

    private static int portIn(String redirect) {
        return Integer.parseInt(redirect.substring(redirect.lastIndexOf(':') + 1));
    }
}
