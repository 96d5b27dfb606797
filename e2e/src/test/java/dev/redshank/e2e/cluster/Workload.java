package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.RecordingClient.Outcome;
import dev.redshank.e2e.support.Server;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Clients that append unique values to strings and read them. Each hash tag has clients of its own, so that a shard
 * which is down does not hold up the others: two writers, and a reader that stays with its node.
 */
final class Workload implements AutoCloseable {
    /** Two of these hash to each third of the slots. */
    static final List<String> TAGS = List.of("{b}", "{f}", "{c}", "{g}", "{a}", "{d}");

    /** A tag then goes on to a new key, which keeps the values and each key's history short. */
    private static final int WRITES_PER_KEY = 40;

    private static final long LONGEST_PAUSE_NANOS = 80_000_000;

    private final List<Server> nodes;
    private final String keyPrefix;
    private final History history;
    private final AtomicLong lastValue = new AtomicLong();
    private final Map<String, Integer> writesByTag = new ConcurrentHashMap<>();
    private final Map<Integer, Integer> writesByPort = new ConcurrentHashMap<>();
    private final Set<Integer> portsWithoutWriters = ConcurrentHashMap.newKeySet();
    private final List<CompletableFuture<Void>> clients = new ArrayList<>();
    private volatile boolean stopping;

    /** The list of nodes may change while the clients run. No key with the prefix may exist yet. */
    Workload(List<Server> nodes, String keyPrefix, History history) {
        this.keyPrefix = keyPrefix;
        this.nodes = nodes;
        this.history = history;
        for (String tag : TAGS) {
            start(client -> writeOrRead(client, tag));
            start(client -> writeOrRead(client, tag));
            start(client -> readFromSameNode(client, tag));
        }
    }

    int writesAcknowledgedBy(Server node) {
        return writesByPort.getOrDefault(node.port(), 0);
    }

    /** Leaves the node to the readers. A write that it could not confirm would hold their reads back, stale or not. */
    void keepWritersFrom(Server node) {
        portsWithoutWriters.add(node.port());
    }

    void letWritersReachAll() {
        portsWithoutWriters.clear();
    }

    /** Waits until every tag has had another write acknowledged. */
    void awaitProgress() {
        Map<String, Integer> before = Map.copyOf(writesByTag);
        eventually(() -> {
            clients.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
            assertThat(TAGS).allMatch(tag -> writesByTag.getOrDefault(tag, 0) > before.getOrDefault(tag, 0));
        });
    }

    /** Stops the clients and reads every key once more, which shows a write that was lost long after it was made. */
    void finish() {
        close();
        try (RecordingClient client = new RecordingClient(history, anyPort())) {
            for (String tag : TAGS) {
                for (int number = 0; number <= currentKeyNumber(tag); number++) {
                    String key = key(tag, number);
                    eventually(() -> assertThat(client.get(key)).as(key).isEqualTo(Outcome.ANSWERED));
                }
            }
        }
    }

    @Override
    public void close() {
        stopping = true;
        CompletableFuture.allOf(clients.toArray(CompletableFuture<?>[]::new)).join();
    }

    private void start(Consumer<RecordingClient> step) {
        Runnable loop = () -> {
            try (RecordingClient client = new RecordingClient(history, anyPort())) {
                while (!stopping) {
                    step.accept(client);
                    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(LONGEST_PAUSE_NANOS));
                }
            }
        };
        clients.add(CompletableFuture.runAsync(loop, Thread.ofPlatform().daemon()::start));
    }

    /** A writer asks another node after any failure, and now and then without one, so it soon finds a new primary. */
    private void writeOrRead(RecordingClient client, String tag) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        while (portsWithoutWriters.contains(client.port())) {
            client.turnTo(anyPort());
        }
        Outcome outcome = random.nextInt(3) == 0 ? client.get(currentKey(tag)) : write(client, tag);
        if (outcome != Outcome.REDIRECTED && (outcome != Outcome.ANSWERED || random.nextInt(20) == 0)) {
            client.turnTo(anyPort());
        }
    }

    private Outcome write(RecordingClient client, String tag) {
        Outcome outcome = client.append(currentKey(tag), "<" + lastValue.incrementAndGet() + ">");
        if (outcome == Outcome.ANSWERED) {
            writesByTag.merge(tag, 1, Integer::sum);
            writesByPort.merge(client.port(), 1, Integer::sum);
        }
        return outcome;
    }

    /** A reader leaves a node only when it is redirected or the node is gone, so it sees what a replaced one serves. */
    private void readFromSameNode(RecordingClient client, String tag) {
        if (client.get(currentKey(tag)) == Outcome.DISCONNECTED) {
            client.turnTo(anyPort());
        }
    }

    private String key(String tag, int number) {
        return keyPrefix + tag + number;
    }

    private String currentKey(String tag) {
        return key(tag, currentKeyNumber(tag));
    }

    private int currentKeyNumber(String tag) {
        return writesByTag.getOrDefault(tag, 0) / WRITES_PER_KEY;
    }

    private int anyPort() {
        return nodes.get(ThreadLocalRandom.current().nextInt(nodes.size())).port();
    }
}
