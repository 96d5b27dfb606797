package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.operator.topology.PodIndex;
import dev.redshank.rig.NetworkFaults.Traffic;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Injects faults into a managed cluster and its operator, within what durable mode promises to survive. */
final class PodNemesis {
    private enum Kind {
        CRASH,
        LOSE_WORKER,
        LOSE_VOLUME,
        DELETE_POD,
        FREEZE,
        ISOLATE,
        SPLIT,
        ISOLATE_WITH_OPERATOR,
        BLOCK_REPLICATION,
        CUT_OFF_OPERATOR,
        KILL_OPERATOR
    }

    private static final List<Kind> RESTARTS = List.of(Kind.CRASH, Kind.LOSE_WORKER, Kind.DELETE_POD);

    /** The operator looks every five seconds, so it needs long faults to act on. */
    private static final int MAX_FAULT_MS = 14_000;

    private static final int MAX_WRITES_BEFORE_DEATH = 8;

    private final Rig rig;
    private final Pods pods;
    private final OperatorNetwork network;
    private final ManagedSpec spec;
    private final RandomGenerator random;
    private final Consumer<String> trace;
    private final Partitions partitions;
    private final Set<Pod> faulty = new HashSet<>();

    /** The members that may be without writes that they acknowledged, of which a shard survives syncReplicas. */
    private final Map<PodIndex, Member> lostCopies = new TreeMap<>();

    private boolean killsOperator;
    private int targetShard;
    private int repairsDue;

    PodNemesis(
            Rig rig,
            Pods pods,
            OperatorNetwork network,
            ManagedSpec spec,
            RandomGenerator random,
            Consumer<String> trace) {
        this.rig = rig;
        this.pods = pods;
        this.network = network;
        this.spec = spec;
        this.random = random;
        this.trace = trace;
        this.partitions = new Partitions(rig.faults(), random);
    }

    boolean hasEndedAllFaults() {
        return repairsDue == 0;
    }

    /** A death that is due comes before, between or soon after the commands of the operator's next step. */
    void beforeStep() {
        if (killsOperator) {
            killsOperator = false;
            network.killAfterWrites(random.nextInt(MAX_WRITES_BEFORE_DEATH));
        }
    }

    void inject() {
        lostCopies.entrySet().removeIf(lost -> isMadeGood(lost.getKey(), lost.getValue()));
        List<Pod> healthy = pods.all().stream().filter(this::isHealthy).toList();
        if (healthy.isEmpty()) {
            return;
        }
        Pod pod = pickTarget(healthy);
        Kind kind = pick(random, List.of(Kind.values()));
        if (!isSurvivable(kind, pod)) {
            return;
        }
        if (losesCopy(kind)) {
            lostCopies.putIfAbsent(pod.index, memberOf(pod));
        }
        trace.accept(kind + " " + pod + (memberOf(pod).isPrimary() ? ", a primary" : ""));
        strike(kind, pod);
    }

    /**
     * A restarted member proves nothing until it has caught up. So beside a lost volume it counts as a lost copy even
     * if its files are whole, or else the shard would often need a person.
     */
    private boolean isSurvivable(Kind kind, Pod pod) {
        Set<PodIndex> doubtful = new TreeSet<>(lostCopies.keySet());
        doubtful.removeIf(index -> index.shard() != pod.index.shard());
        boolean losesVolume = kind == Kind.LOSE_VOLUME
                || doubtful.stream()
                        .anyMatch(index -> pods.memberOf(lostCopies.get(index).node()) == null);
        if (losesVolume) {
            pods.all().stream()
                    .filter(other -> other.index.shard() == pod.index.shard())
                    .filter(other -> other.isTerminating() || !isHealthy(other) || !hasCaughtUp(memberOf(other)))
                    .forEach(other -> doubtful.add(other.index));
        }
        boolean counts = losesCopy(kind) || (losesVolume && RESTARTS.contains(kind));
        return !counts || doubtful.size() < spec.syncReplicas();
    }

    private boolean losesCopy(Kind kind) {
        boolean crashes = kind == Kind.CRASH || kind == Kind.LOSE_WORKER;
        return kind == Kind.LOSE_VOLUME || (crashes && spec.persistence() != ManagedSpec.Persistence.AOF_ALWAYS);
    }

    private void strike(Kind kind, Pod pod) {
        RigNode node = pod.node();
        List<RigNode> all = pods.all().stream().map(Pod::node).toList();
        switch (kind) {
            case CRASH -> {
                node.crash();
                holdDown(pod, () -> {});
            }
            case LOSE_WORKER -> {
                node.cutPower();
                pod.isOnLostWorker = true;
                Runnable reconnect = network.cutOff(List.of(node));
                holdDown(pod, () -> {
                    pod.isOnLostWorker = false;
                    reconnect.run();
                });
            }
            case LOSE_VOLUME -> pods.loseVolume(pod);
            case DELETE_POD -> pod.delete();
            case FREEZE -> {
                node.freeze(true);
                faulty.add(pod);
                later(() -> {
                    node.freeze(false);
                    faulty.remove(pod);
                });
            }
            case ISOLATE -> split(List.of(node));
            case SPLIT ->
                split(Stream.concat(Stream.of(node), partitions.someOf(all).stream())
                        .distinct()
                        .toList());
            case ISOLATE_WITH_OPERATOR ->
                split(all.stream().filter(other -> !other.equals(node)).toList());
            case BLOCK_REPLICATION -> later(partitions.block(node, partitions.someOf(all), Traffic.REPLICATION));
            case CUT_OFF_OPERATOR ->
                later(network.cutOff(random.nextBoolean() ? List.of(node) : partitions.someOf(all)));
            case KILL_OPERATOR -> killsOperator = true;
        }
    }

    /** The operator is mostly on the other side, and sometimes reaches both. */
    private void split(List<RigNode> side) {
        boolean hidesSide = random.nextInt(4) > 0;
        trace.accept("  apart" + (hidesSide ? ", from the operator too: " : ": ")
                + side.stream().map(RigNode::ip).toList());
        Runnable join = partitions.split(side);
        Runnable reconnect = network.cutOff(hidesSide ? side : List.of());
        later(() -> {
            join.run();
            reconnect.run();
        });
    }

    private void holdDown(Pod pod, Runnable repair) {
        pod.isHeldDown = true;
        later(() -> {
            pod.isHeldDown = false;
            repair.run();
        });
    }

    private void later(Runnable repair) {
        int lengthMs = random.nextInt(random.nextInt(3) > 0 ? MAX_FAULT_MS : ManagedSpec.NODE_TIMEOUT_MS);
        trace.accept("  for " + lengthMs + " ms");
        repairsDue++;
        rig.after(lengthMs, () -> {
            repair.run();
            repairsDue--;
        });
    }

    /** Whether the member has caught up, or else has been forgotten and its pod, if it has one, has a full copy again. */
    private boolean isMadeGood(PodIndex index, Member lost) {
        Optional<Pod> pod =
                pods.all().stream().filter(each -> each.index.equals(index)).findAny();
        boolean isRefilled =
                pod.map(each -> isHealthy(each) && hasCaughtUp(memberOf(each))).orElse(true);
        if (pods.members().contains(lost)) {
            return pod.isPresent() && isRefilled;
        }
        return isRefilled
                && pods.members().stream()
                        .allMatch(member -> member.isUp() && member.topology().find(lost.id()) == null);
    }

    private static boolean hasCaughtUp(Member member) {
        boolean isInAShard = member.isPrimary() || !member.topology().myself().isPrimary();
        return isInAShard && member.leadership().copy().isCaughtUp();
    }

    private boolean isHealthy(Pod pod) {
        Member member = memberOf(pod);
        return member != null
                && member.isUp()
                && !faulty.contains(pod)
                && !pod.node().isBusy();
    }

    /** Faults do most harm when they meet in one shard, and when they hit its primary. */
    private Pod pickTarget(List<Pod> healthy) {
        List<Pod> sameShard =
                healthy.stream().filter(pod -> pod.index.shard() == targetShard).toList();
        List<Pod> choices = sameShard.isEmpty() || random.nextInt(3) == 0 ? healthy : sameShard;
        List<Pod> primaries =
                choices.stream().filter(pod -> memberOf(pod).isPrimary()).toList();
        Pod pod = pick(random, primaries.isEmpty() || random.nextBoolean() ? choices : primaries);
        targetShard = pod.index.shard();
        return pod;
    }

    private Member memberOf(Pod pod) {
        return pods.memberOf(pod.node());
    }
}
