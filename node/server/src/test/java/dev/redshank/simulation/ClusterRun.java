package dev.redshank.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * One seed's run: clients use a cluster of whole nodes while faults come and go. When the faults have ended, every list
 * must take writes again, hold all that a client has seen, and be the same on all of its shard's members.
 */
final class ClusterRun {
    record Outcome(long simulatedMs, int faults, long acknowledgedWrites, long elections, long trafficChecksum) {}

    private static final int FAULTS = 40;
    private static final int SHORT_GAP_MS = 50;
    private static final int MAX_RECOVERY_MS = 90_000;
    private static final int TAKEOVER_INTERVAL_MS = 3000;

    private final Rig rig;
    private final Shape shape;
    private final SplittableRandom random;
    private final List<RigNode> nodes;
    private final List<String> keys;
    private final Nemesis nemesis;
    private final ObservedLists observed = new ObservedLists();
    private final List<ListClient> writers = new ArrayList<>();
    private final List<ListClient> clients = new ArrayList<>();

    private ClusterRun(Rig rig, Shape shape, SplittableRandom random) {
        this.rig = rig;
        this.shape = shape;
        this.random = random;
        RigCluster cluster = new RigCluster(rig, shape.shards(), shape.replicas(), shape.directives());
        nodes = cluster.nodes();
        keys = IntStream.range(0, shape.shards()).mapToObj(cluster::tagOf).toList();
        List<Long> slots = keys.stream()
                .map(key -> nodes.getFirst().client().number("CLUSTER KEYSLOT " + key))
                .toList();
        nemesis = new Nemesis(rig, shape, cluster, slots, random.split());
        for (String key : keys) {
            writers.add(addClient(key, true));
            writers.add(addClient(key, true));
            addClient(key, false);
        }
    }

    /** Throws an error that names the seed and lists the faults, with the broken check as its cause. */
    static Outcome run(long seed, Shape shape) {
        try (Rig rig = new Rig(seed)) {
            ClusterRun run = new ClusterRun(rig, shape, new SplittableRandom(~seed));
            try {
                return run.complete();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "Seed " + seed + ", " + shape + ": " + e.getMessage() + "\n" + run.report(), e);
            }
        }
    }

    private ListClient addClient(String key, boolean writes) {
        clients.add(new ListClient(rig, nodes, observed, random.split(), "c" + clients.size(), key, writes));
        return clients.getLast();
    }

    private Outcome complete() {
        awaitWritesByEveryWriter();
        int maxGapMs = random.nextInt(Shape.NODE_TIMEOUT_MS / 2, 3 * Shape.NODE_TIMEOUT_MS);
        for (int i = 0; i < FAULTS; i++) {
            nemesis.injectFault();
            long endMs = rig.unixMs() + random.nextInt(random.nextInt(3) == 0 ? SHORT_GAP_MS : maxGapMs);
            runUntil("the next fault", () -> rig.unixMs() >= endMs);
        }
        runUntil("the faults to end", nemesis::hasEndedAllFaults);
        awaitWritesByEveryWriter();
        clients.forEach(ListClient::disconnect);
        keys.forEach(this::checkCopies);
        return new Outcome(
                rig.unixMs() - Rig.START_UNIX_MS,
                nemesis.injected().size(),
                writers.stream().mapToLong(ListClient::appendsAcknowledged).sum(),
                nodes.stream()
                        .flatMap(node -> node.log().stream())
                        .filter(line -> line.startsWith("Won the election"))
                        .count(),
                rig.trafficChecksum());
    }

    private void awaitWritesByEveryWriter() {
        for (ListClient writer : writers) {
            int before = writer.appendsAcknowledged();
            runUntil("a write to be acknowledged", () -> writer.appendsAcknowledged() > before);
        }
    }

    private void runUntil(String what, BooleanSupplier condition) {
        for (int ms = 1; !condition.getAsBoolean(); ms++) {
            if (ms > MAX_RECOVERY_MS) {
                throw new AssertionError("waited in vain for " + what);
            }
            if (ms % TAKEOVER_INTERVAL_MS == 0 && nemesis.hasEndedAllFaults()) {
                promoteWhereNoElectionIsPossible();
            }
            rig.advance(1);
            nemesis.endFaultsThatAreDue();
            clients.forEach(ListClient::poll);
        }
    }

    /** Fewer than three primaries cannot outvote a failed one, so a person or the operator promotes a replica. */
    private void promoteWhereNoElectionIsPossible() {
        nodes.get(random.nextInt(nodes.size())).call("CLUSTER FAILOVER TAKEOVER SAFE");
    }

    private void checkCopies(String key) {
        List<List<?>> copies = new ArrayList<>();
        rig.await("the copies of " + key + " to be equal", () -> {
            copies.clear();
            for (RigNode node : nodes) {
                if (node.client().run("READONLY").call("LRANGE " + key + " 0 -1") instanceof List<?> copy) {
                    copies.add(copy);
                }
            }
            return copies.size() == 1 + shape.replicas()
                    && copies.stream().distinct().count() == 1;
        });
        observed.observeFinal(key, copies.getFirst());
        assertThat(copies.getFirst()).doesNotHaveDuplicates();
    }

    private String report() {
        return String.join("\n", nemesis.injected()) + "\nnow " + (rig.unixMs() - Rig.START_UNIX_MS) + " ms\n"
                + rig.logTails();
    }
}
