package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.PasswordPair;
import dev.redshank.operator.nodes.NodeConnections;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.reconcile.SimulatedOperator;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.util.JedisClusterCRC16;

/**
 * One seed's run of a cluster that the operator forms and manages, while its spec is edited and faults come and go. The
 * operator has the thread, and everything else happens while it waits for a reply or sleeps.
 */
final class ManagedRun implements SimulatedOperator.Listener {
    /** Two runs that sent the same bytes at the same times have the same checksum. */
    record Result(long trafficChecksum, List<String> trace, SortedMap<String, Long> counts) {}

    /** Counts the runs that end in WritesUnproven, the one state within the promise that needs a person. */
    static final String NEEDS_A_PERSON = "Runs that need a person";

    private static final Keyring KEYRING =
            Keyring.first(new PasswordPair("password", null), ClusterKey.first("key", "", false));
    private static final int LISTS = 4;
    private static final int EDITS = 3;
    private static final int FAULTS_PER_EDIT = 4;
    private static final int MAX_GAP_MS = 6000;
    private static final int MAX_SETTLING_MS = 180_000;
    private static final int MAX_BLOCKED_MS = 30_000;
    private static final int MAX_RECOVERY_MS = 60_000;
    private static final int POLL_MS = 100;

    private final Rig rig;
    private final SplittableRandom random;
    private final StepLog log;
    private final Pods pods;
    private final OperatorNetwork network;
    private final PodNemesis nemesis;
    private final SimulatedOperator operator;
    private final Keys keys = keysOverAllSlots();
    private final Counters counters = new Counters();
    private final ObservedLists observed = new ObservedLists();
    private final List<ListClient> writers = new ArrayList<>();
    private final List<ListClient> readers = new ArrayList<>();
    private ManagedSpec spec;
    private RedisClusterSpec resourceSpec;
    private Step lastStep;
    private long unprovenSinceMs = Long.MAX_VALUE;
    private int faultsDue;
    private boolean losesReplicaAtNextMove;

    private ManagedRun(Rig rig, ManagedSpec spec, SplittableRandom random) {
        this.rig = rig;
        this.random = random;
        log = new StepLog(rig);
        this.spec = spec;
        rig.faults().setLatency(pick(random, List.of(0, 500, 5000, 20_000)));
        pods = new Pods(rig, random.split(), new ResourceNames(spec.toResource()), KEYRING);
        network = new OperatorNetwork(rig, pods);
        nemesis = new PodNemesis(rig, pods, network, spec, random.split(), log::add);
        operator = new SimulatedOperator(
                pods, () -> new NodeConnections(NodeConfig.PORT, network, KEYRING), new RigClock(rig), this);
    }

    /** Throws an error that has the trace, with the broken check as its cause. */
    static Result run(long seed) {
        return run(seed, ManagedSpec.draw(new SplittableRandom(seed)), ManagedRun::editUnderFaults);
    }

    /**
     * A short run that needs a takeover, a forget, slot moves and the removal of a shard, whatever its seed. A primary
     * loses its volume, and later so does the target's replica as the first slots begin to move.
     */
    static Result runLossAndScaleIn(long seed) {
        ManagedSpec twoShards = new ManagedSpec(2, 1, 1, 1, ManagedSpec.Persistence.SNAPSHOTS, 0);
        return run(seed, twoShards, ManagedRun::losePrimaryAndScaleIn);
    }

    /** A short run in which the operator reaches only one replica, while the other two members go on taking writes. */
    static Result runMinorityPartition(long seed) {
        ManagedSpec oneShard = new ManagedSpec(1, 2, 1, 1, ManagedSpec.Persistence.SNAPSHOTS, 0);
        return run(seed, oneShard, ManagedRun::isolateReplicaWithOperator);
    }

    private static Result run(long seed, ManagedSpec spec, Consumer<ManagedRun> story) {
        try (Rig rig = new Rig(seed)) {
            ManagedRun run = new ManagedRun(rig, spec, new SplittableRandom(~seed));
            try {
                return run.complete(story);
            } catch (AssertionError | RuntimeException e) {
                run.log.add("the run fails");
                throw new AssertionError(
                        "Seed " + seed + " FAILED: " + e.getMessage() + "\n" + String.join("\n", run.log.lines()), e);
            }
        }
    }

    @Override
    public void beforeStep(Step step) {
        if (losesReplicaAtNextMove && step instanceof Step.MigrateSlots move) {
            losesReplicaAtNextMove = false;
            loseVolume(member -> member.shard() == move.to().shard() && !member.isPrimary());
        }
        if (!(step instanceof Step.Idle)) {
            nemesis.beforeStep();
        }
    }

    @Override
    public void afterStep(Step step, boolean executed, List<ReconcileProblem> problems) {
        log.add(step, executed, problems);
        lastStep = step;
        boolean isUnproven = step instanceof Step.Blocked && step.reason().equals("WritesUnproven");
        unprovenSinceMs = isUnproven ? Math.min(unprovenSinceMs, rig.unixMs()) : Long.MAX_VALUE;
    }

    private Result complete(Consumer<ManagedRun> story) {
        startCheckers();
        apply(spec);
        settle();
        startClients();
        story.accept(this);
        settle();
        checkEnd();
        SortedMap<String, Long> counts = log.counts();
        counts.put("Acknowledged writes", counters.get(Counter.ACKNOWLEDGED_WRITES));
        counts.put("Reads from primaries", counters.get(Counter.LINEARIZABLE_READS));
        counts.put("Simulated seconds", (rig.unixMs() - Rig.START_UNIX_MS) / 1000);
        return new Result(rig.trafficChecksum(), log.lines(), counts);
    }

    private static Keys keysOverAllSlots() {
        List<String> lists = IntStream.range(0, LISTS)
                .mapToObj(part -> Stream.iterate(0, i -> i + 1)
                        .map(i -> "{" + i + "}")
                        .filter(tag -> JedisClusterCRC16.getSlot(tag) * LISTS / SlotSet.SLOT_COUNT == part)
                        .findFirst()
                        .orElseThrow())
                .toList();
        return new Keys(List.of(), lists, JedisClusterCRC16.getSlot(lists.getFirst()));
    }

    private void startCheckers() {
        CommitChecker commits = new CommitChecker(counters);
        OffsetChecker offsets = new OffsetChecker(keys);
        PromiseChecker promises = new PromiseChecker(pods.members());
        rig.onBusMessage(promises::onMessage);
        rig.afterEachTurn(node -> {
            Member member = pods.memberOf(node);
            if (member != null) {
                commits.afterTurn(member);
                offsets.afterTurn(member);
                promises.afterTurn(member);
            }
        });
    }

    private void startClients() {
        Supplier<List<RigNode>> nodes = () -> pods.all().stream().map(Pod::node).toList();
        BiFunction<String, ListClient.Role, ListClient> start =
                (key, role) -> new ListClient(rig, nodes, observed, counters, random.split(), key, role);
        keys.lists().forEach(key -> writers.add(start.apply(key, ListClient.Role.WRITER)));
        readers.add(start.apply(pick(random, keys.lists()), ListClient.Role.READER));
        readers.add(start.apply(pick(random, keys.lists()), ListClient.Role.REPLICA_READER));
    }

    private void apply(ManagedSpec next) {
        log.add(next.toString());
        spec = next;
        resourceSpec = next.toResource().getSpec();
        pods.setRevision(next.revision());
    }

    private void editUnderFaults() {
        for (int edit = 0; edit < EDITS; edit++) {
            apply(spec.edit(random));
            scheduleFaults();
            operateUntil("the faults to come", MAX_SETTLING_MS, () -> faultsDue == 0);
            if (random.nextBoolean()) {
                settle();
            }
        }
    }

    private void losePrimaryAndScaleIn() {
        awaitWrites();
        loseVolume(Member::isPrimary);
        settle();
        apply(new ManagedSpec(1, spec.replicas(), spec.syncReplicas(), spec.zones(), spec.persistence(), 0));
        losesReplicaAtNextMove = true;
    }

    private void isolateReplicaWithOperator() {
        awaitWrites();
        RigNode replica = pickPod(member -> !member.isPrimary()).node();
        List<RigNode> others = pods.all().stream()
                .map(Pod::node)
                .filter(node -> !node.equals(replica))
                .toList();
        log.add("the operator reaches only " + replica.ip());
        rig.isolate(replica);
        Runnable reconnect = network.cutOff(others);
        operateUntil(
                "the operator to decide",
                MAX_RECOVERY_MS,
                () -> lastStep instanceof Step.Blocked || lastStep instanceof Step.Promote);
        rig.heal();
        reconnect.run();
    }

    private Pod pickPod(Predicate<Member> isTarget) {
        return pick(
                random,
                pods.all().stream()
                        .filter(pod -> isTarget.test(pods.memberOf(pod.node())))
                        .toList());
    }

    private void loseVolume(Predicate<Member> isTarget) {
        Pod pod = pickPod(isTarget);
        log.add("LOSE_VOLUME " + pod);
        pods.loseVolume(pod);
    }

    private void scheduleFaults() {
        int atMs = 0;
        for (faultsDue = 0; faultsDue < FAULTS_PER_EDIT; faultsDue++) {
            atMs += random.nextInt(random.nextInt(3) == 0 ? POLL_MS : MAX_GAP_MS);
            rig.after(atMs, () -> {
                nemesis.inject();
                faultsDue--;
            });
        }
    }

    private void settle() {
        operateUntil("the faults to end", MAX_SETTLING_MS, nemesis::hasEndedAllFaults);
        lastStep = null;
        unprovenSinceMs = Long.MAX_VALUE;
        operateUntil("the planner to be done", MAX_SETTLING_MS, () -> lastStep instanceof Step.Done || needsAPerson());
    }

    private boolean needsAPerson() {
        return rig.unixMs() - MAX_BLOCKED_MS > unprovenSinceMs;
    }

    private void checkEnd() {
        EndStateChecker end = new EndStateChecker(pods, keys, observed);
        if (needsAPerson()) {
            log.count(NEEDS_A_PERSON);
            end.checkSomeCopy();
            return;
        }
        awaitWrites();
        Stream.concat(writers.stream(), readers.stream()).forEach(ListClient::stop);
        settle();
        end.checkShape(spec);
        operateUntil("the copies to be equal", MAX_RECOVERY_MS, () -> end.haveEqualCopies(spec));
        end.checkEveryCopy();
    }

    private void awaitWrites() {
        for (ListClient writer : writers) {
            int before = writer.appendsAcknowledged();
            operateUntil("a write to be acknowledged", MAX_RECOVERY_MS, () -> writer.appendsAcknowledged() > before);
        }
    }

    private void operateUntil(String what, int limitMs, BooleanSupplier condition) {
        long endMs = rig.unixMs() + limitMs;
        while (!condition.getAsBoolean()) {
            Violation.check(rig.unixMs() < endMs, () -> "waited in vain for " + what);
            Inventory before = pods.inventory();
            long nextMs = reconcile();
            // A change to a pod wakes the operator early, as its informers do.
            do {
                rig.advance(POLL_MS);
            } while (rig.unixMs() < nextMs
                    && !condition.getAsBoolean()
                    && pods.inventory().equals(before));
        }
    }

    /** Returns when the next reconciliation is due. */
    private long reconcile() {
        try {
            Duration delay = operator.reconcile(resourceSpec);
            return rig.unixMs() + delay.toMillis();
        } catch (OperatorNetwork.OperatorKilled _) {
            log.add("the operator dies");
            log.count("Operator deaths");
            rig.advance(random.nextInt(MAX_GAP_MS));
            operator.restart();
            return rig.unixMs();
        }
    }
}
