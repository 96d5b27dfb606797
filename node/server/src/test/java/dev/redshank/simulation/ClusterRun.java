package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.cluster.topology.NodeId;
import dev.redshank.rig.Agreement;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One seed's run: clients use a cluster of whole nodes while faults come and go, and the checkers look at each node
 * after each of its turns. When the faults have ended, the cluster must recover without help and hold every write.
 */
final class ClusterRun {
    private static final int FAULTS = 16;
    private static final int SHORT_GAP_MS = 50;
    private static final int TAKEOVER_INTERVAL_MS = 200;
    private static final int MAX_RECOVERY_MS = 90_000;
    private static final int POLL_MS = 50;

    private final Rig rig;
    private final Shape shape;
    private final SplittableRandom random;
    private final List<Fault> mix;
    private final boolean movesSlots;
    private final Members members;
    private final Keys keys;
    private final LostCopies lostCopies;
    private final Nemesis nemesis;
    private final Counters counters = new Counters();
    private final ObservedLists observed = new ObservedLists();
    private final List<ListClient> writers = new ArrayList<>();
    private final List<ListClient> readers = new ArrayList<>();
    private int faultsLeft = FAULTS;

    private ClusterRun(Rig rig, Shape shape, SplittableRandom random) {
        this.rig = rig;
        this.shape = shape;
        this.random = random;
        rig.faults().setLatency(shape.latencyMicros());
        mix = Fault.drawMix(random);
        members = new Members(rig, shape, random.split());
        keys = Keys.of(members, shape.shards().size());
        movesSlots = !keys.moving().isEmpty() && random.nextBoolean();
        lostCopies = new LostCopies(shape, mix.contains(Fault.CHANGE_SYNC_REPLICAS));
        nemesis = new Nemesis(rig, shape, members, keys, lostCopies, random.split());
    }

    static Outcome run(long seed) {
        return run(seed, Shape.draw(new SplittableRandom(seed)));
    }

    /** Throws an error that lists the faults, with the broken check as its cause. */
    static Outcome run(long seed, Shape shape) {
        Rig rig = new Rig(seed);
        ClusterRun run = new ClusterRun(rig, shape, new SplittableRandom(~seed));
        Outcome outcome;
        try {
            outcome = run.complete();
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(e.getMessage() + "\n" + shape + "\n" + run.report(), e);
        }
        rig.close();
        return outcome;
    }

    private Outcome complete() {
        startCheckers();
        startClients();
        awaitRecovery();
        if (!keys.moving().isEmpty() && random.nextInt(4) == 0) {
            moveKeyByKey();
        }
        injectFaults(random.nextInt(Shape.NODE_TIMEOUT_MS / 2, 2 * Shape.NODE_TIMEOUT_MS));
        if (shape.shards().size() < 3) {
            replaceSuspectedPrimaries();
        }
        await("the faults to end", () -> faultsLeft == 0 && nemesis.hasEndedAllFaults());
        awaitRecovery();
        Stream.concat(writers.stream(), readers.stream()).forEach(ListClient::stop);
        keys.lists().forEach(this::checkCopies);
        counters.add(Counter.FAULTS, nemesis.injected().size());
        members.everStarted().forEach(member -> counters.addLog(member.node().log()));
        return new Outcome(rig.unixMs() - Rig.START_UNIX_MS, rig.trafficChecksum(), counters);
    }

    private void startCheckers() {
        CommitChecker commits = new CommitChecker(counters);
        DiskChecker disks = new DiskChecker(members, lostCopies, counters);
        CopyChecker copies = new CopyChecker(
                keys, observed, lostCopies, shape.restartsKeepWrites() ? disks::onCommit : (_, _) -> {});
        MoveChecker moves = new MoveChecker(counters);
        OffsetChecker offsets = new OffsetChecker(keys);
        PromiseChecker promises = new PromiseChecker(members.all());
        RareStates rareStates = new RareStates(counters);
        rig.afterEachTurn(node -> {
            Member member = members.of(node);
            if (member != null) {
                commits.afterTurn(member);
                copies.afterTurn(member);
                offsets.afterTurn(member);
                promises.afterTurn(member);
                moves.afterTurn(member);
                rareStates.afterTurn(member);
            }
        });
        rig.onBusMessage((sender, message) -> {
            promises.onMessage(sender, message);
            moves.onMessage(members.of(sender), message);
        });
    }

    private void startClients() {
        for (String key : keys.lists()) {
            writers.add(newClient(key, ListClient.Role.WRITER));
        }
        for (String key : Stream.concat(keys.staying().stream().limit(1), keys.moving().stream())
                .toList()) {
            readers.add(newClient(key, ListClient.Role.READER));
            readers.add(newClient(key, ListClient.Role.REPLICA_READER));
        }
        writers.add(newClient(keys.staying().getFirst(), ListClient.Role.WRITER));
        new RivalPrimaries(rig, members, keys, counters).watch();
    }

    private ListClient newClient(String key, ListClient.Role role) {
        Supplier<List<RigNode>> nodes =
                () -> members.all().stream().map(Member::node).toList();
        return new ListClient(rig, nodes, observed, counters, random.split(), key, role);
    }

    /** Such a move keeps the promise only while neither shard fails over, so its faults strike replicas alone. */
    private void moveKeyByKey() {
        Runnable fault = () -> {
            if (random.nextBoolean()) {
                nemesis.inject(pick(random, Fault.HARMLESS_TO_A_PRIMARY), member -> !member.isPrimary());
            }
        };
        new KeyByKeyMove(rig, random, fault)
                .run(
                        keys.movingSlot(),
                        members.ofShard(0).getFirst(),
                        members.ofShard(1).getFirst());
        counters.add(Counter.KEY_BY_KEY_MOVES);
        await("the faults to end", nemesis::hasEndedAllFaults);
        awaitRecovery();
    }

    private void injectFaults(int maxGapMs) {
        nemesis.inject(pick(random, mix), _ -> true);
        if (--faultsLeft == 0) {
            return;
        }
        int gapMs = random.nextInt(random.nextInt(3) == 0 ? SHORT_GAP_MS : maxGapMs);
        rig.after(gapMs, () -> injectFaults(maxGapMs));
        // An atomic move is soon over, so the next fault would seldom meet one by chance.
        if (movesSlots && random.nextInt(3) == 0) {
            rig.after(Math.max(0, gapMs - random.nextInt(4 * SHORT_GAP_MS)), nemesis::moveSlot);
        }
    }

    private void replaceSuspectedPrimaries() {
        if (faultsLeft > 0) {
            nemesis.replaceSuspectedPrimaries();
            rig.after(TAKEOVER_INTERVAL_MS, this::replaceSuspectedPrimaries);
        }
    }

    private void awaitRecovery() {
        await("every member to run", () -> members.all().stream().allMatch(Member::isUp));
        List<RigNode> nodes = members.all().stream().map(Member::node).toList();
        Agreement.await(rig, nodes, () -> Agreement.problem(nodes).or(this::shardProblem));
        for (ListClient writer : writers) {
            int before = writer.appendsAcknowledged();
            await("a write to be acknowledged", () -> writer.appendsAcknowledged() > before);
        }
    }

    /** Each shard must have one primary, and the others of that shard must follow it. */
    private Optional<String> shardProblem() {
        List<Member> primaries =
                members.all().stream().filter(Member::isPrimary).toList();
        if (primaries.size() != shape.shards().size()) {
            return Optional.of(primaries.size() + " members are primaries");
        }
        return members.all().stream()
                .filter(member -> primaries.stream()
                        .noneMatch(primary -> primary.shard() == member.shard()
                                && primary.id().equals(primaryIdOf(member))))
                .findFirst()
                .map(member -> member.node().port() + " does not follow the primary of its shard");
    }

    private static NodeId primaryIdOf(Member member) {
        return member.topology().primaryOrSelf(member.topology().myself()).id();
    }

    /** The list must be whole on every member of the shard that serves it, and no other member may keep it. */
    private void checkCopies(String key) {
        await("the copies of " + key + " to be equal", () -> {
            Map<Integer, Set<Long>> lengthsByShard = new HashMap<>();
            for (Member member : members.all()) {
                lengthsByShard
                        .computeIfAbsent(member.shard(), _ -> new HashSet<>())
                        .add(member.readList(key, list -> list == null ? 0 : list.size()));
            }
            return lengthsByShard.values().stream().allMatch(lengths -> lengths.size() == 1)
                    && lengthsByShard.values().stream()
                                    .filter(lengths -> !lengths.contains(0L))
                                    .count()
                            == 1;
        });
        for (Member member : members.all()) {
            List<String> elements = new ArrayList<>();
            member.readList(key, list -> {
                if (list != null) {
                    list.forEach(element -> elements.add(element.toString()));
                    observed.observeFinal(key, elements);
                }
                return null;
            });
            Violation.check(new HashSet<>(elements).size() == elements.size(), () -> key + " has an element twice");
        }
    }

    private void await(String what, BooleanSupplier condition) {
        long endMs = rig.unixMs() + MAX_RECOVERY_MS;
        while (!condition.getAsBoolean()) {
            Violation.check(rig.unixMs() < endMs, () -> "waited in vain for " + what);
            rig.advance(POLL_MS);
        }
    }

    private String report() {
        return String.join("\n", nemesis.injected()) + "\nnow " + (rig.unixMs() - Rig.START_UNIX_MS) + " ms\n"
                + rig.logTails();
    }
}
