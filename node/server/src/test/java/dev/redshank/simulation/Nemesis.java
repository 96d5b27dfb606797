package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.cluster.topology.Topology;
import dev.redshank.rig.NetworkFaults.Traffic;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.RigNode.DiskState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;

/** Injects random faults into a cluster, within what durable mode promises to survive. Each ends after a while. */
final class Nemesis {
    private static final int MAX_FAULT_MS = 4 * Shape.NODE_TIMEOUT_MS;
    private static final int MAX_CLOCK_STEP_MS = 3_600_000;

    /** The read lease assumes that no clock runs a quarter faster than another. */
    private static final double MAX_DRIFT_WITH_LEASE = 0.1;

    private static final double MAX_DRIFT = 0.5;

    private final Rig rig;
    private final Shape shape;
    private final Members members;
    private final Keys keys;
    private final LostCopies lostCopies;
    private final RandomGenerator random;
    private final Partitions partitions;
    private final List<String> injected = new ArrayList<>();
    private final Map<Member, List<DataFiles>> oldFiles = new HashMap<>();

    /** The members with a fault of their own that has not ended, which get no second one. */
    private final Set<Member> faulty = new HashSet<>();

    private int targetShard;
    private int repairsDue;

    Nemesis(Rig rig, Shape shape, Members members, Keys keys, LostCopies lostCopies, RandomGenerator random) {
        this.rig = rig;
        this.shape = shape;
        this.members = members;
        this.keys = keys;
        this.lostCopies = lostCopies;
        this.random = random;
        this.partitions = new Partitions(rig.faults(), random);
    }

    List<String> injected() {
        return List.copyOf(injected);
    }

    boolean hasEndedAllFaults() {
        return repairsDue == 0;
    }

    /** Strikes one of the members that pass the test, unless the cluster could not survive that. */
    void inject(Fault fault, Predicate<Member> isTarget) {
        List<Member> healthy = members.all().stream().filter(this::isHealthy).toList();
        healthy.forEach(lostCopies::removeIfCaughtUp);
        List<Member> targets = healthy.stream().filter(isTarget).toList();
        if (targets.isEmpty()) {
            return;
        }
        Member member = pickTarget(targets);
        targetShard = member.shard();
        if (shape.persistence() != Shape.Persistence.NONE || fault == Fault.RESTART_FROM_OLD_FILES) {
            oldFiles.computeIfAbsent(member, _ -> new ArrayList<>()).add(DataFiles.of(member.node()));
        }
        if (isSurvivable(fault, member)) {
            injected.add(rig.unixMs() - Rig.START_UNIX_MS + " ms " + fault + " " + member);
            strike(fault, member);
        }
    }

    /** A primary of one or two shards cannot be outvoted, so its replicas are told to take over, as the operator does. */
    void replaceSuspectedPrimaries() {
        for (Member member : members.all()) {
            if (member.isUp() && random.nextBoolean()) {
                Topology topology = member.topology();
                if (topology.primaryOrSelf(topology.myself()).isFailedOrSuspected()) {
                    member.tell("CLUSTER FAILOVER TAKEOVER SAFE");
                }
            }
        }
    }

    /** Tells the owner of the slot that moves to give it to another primary. */
    void moveSlot() {
        int slot = keys.movingSlot();
        Map<Boolean, List<Member>> byOwning = members.all().stream()
                .filter(member -> member.isUp() && member.isPrimary())
                .collect(Collectors.partitioningBy(
                        member -> member.topology().myself().slots().contains(slot)));
        if (!byOwning.get(false).isEmpty()) {
            Member target = pick(random, byOwning.get(false));
            injected.add(rig.unixMs() - Rig.START_UNIX_MS + " ms a slot moves to " + target);
            for (Member owner : byOwning.get(true)) {
                owner.tell("CLUSTER MIGRATESLOTS SLOTSRANGE " + slot + " " + slot + " NODE " + target.id());
            }
        }
    }

    private boolean isHealthy(Member member) {
        return !faulty.contains(member) && member.isUp() && !member.node().isBusy();
    }

    private boolean isSurvivable(Fault fault, Member member) {
        return switch (fault) {
            case CRASH, SHUTDOWN, FILL_DISK -> shape.restartsKeepWrites() || lostCopies.mayAdd(member);
            // A replica that is short of memory drops its data during a full sync.
            case RESTART_EMPTY, RESTART_FROM_OLD_FILES, EVICT -> lostCopies.mayAdd(member);
            case REPLACE -> lostCopies.mayAdd(member) && !member.isPrimary();
            case POWER_CUT_OF_THE_SHARD -> shape.restartsKeepWrites();

            default -> true;
        };
    }

    private void strike(Fault fault, Member member) {
        RigNode node = member.node();
        List<RigNode> all = members.all().stream().map(Member::node).toList();
        List<RigNode> others = random.nextBoolean() ? all : partitions.someOf(all);
        List<Member> shard = members.ofShard(member.shard());
        switch (fault) {
            case CRASH -> crash(member);
            case RESTART_EMPTY -> crashAndRestore(member, DataFiles.NONE);
            case RESTART_FROM_OLD_FILES -> crashAndRestore(member, pick(random, oldFiles.get(member)));
            case POWER_CUT_OF_THE_SHARD ->
                shard.stream().filter(this::isHealthy).forEach(this::crash);
            case SHUTDOWN -> {
                member.tell("SHUTDOWN");
                restartLater(member);
            }
            case REPLACE -> replace(member);
            case FREEZE -> {
                node.freeze(true);
                repairLater(member, () -> node.freeze(false));
            }
            case STALL_DISK -> {
                node.setDisk(DiskState.STALLED);
                repairLater(member, () -> node.setDisk(DiskState.WORKING));
            }
            case FILL_DISK -> fillDisk(member);
            case EVICT -> {
                lostCopies.add(member);
                member.tell("CONFIG SET maxmemory 1");
                repairLater(member, () -> member.tell("CONFIG SET maxmemory 0"));
            }
            case SAVE -> member.tell(random.nextBoolean() ? "BGSAVE" : "BGREWRITEAOF");
            case STEP_CLOCK ->
                node.clock().step(random.nextInt(-MAX_CLOCK_STEP_MS, MAX_CLOCK_STEP_MS) >> random.nextInt(12));
            case DRIFT_CLOCK -> {
                double drift = shape.readLease() ? MAX_DRIFT_WITH_LEASE : MAX_DRIFT;
                shard.forEach(each -> each.node().clock().setRate(random.nextBoolean() ? 1 - drift : 1 + drift));
            }
            case ISOLATE -> later(partitions.split(List.of(node)));
            case SPLIT -> later(partitions.split(partitions.someOf(all)));
            case BLOCK_ONE_WAY -> later(partitions.blockOneWay(node, all));
            case BLOCK_BUS -> later(partitions.block(node, others, Traffic.BUS));
            case BLOCK_REPLICATION -> later(partitions.block(node, others, Traffic.REPLICATION));
            case BLOCK_LARGE_PACKETS -> later(partitions.blockLargePackets(node, others));
            // The cluster does not notice this fault, so it lasts until others meet it.
            case DROP_PAXOS_MESSAGES ->
                after(
                        random.nextInt(3 * MAX_FAULT_MS),
                        partitions.dropPaxosMessages(pick(random, shard).node()));

            case REJECT -> later(partitions.reject(node, others));
            case RESET_LINKS -> others.forEach(other -> rig.faults().resetLinks(node, other));
            case STALL_LINKS -> later(partitions.stallLinks(Shape.NODE_TIMEOUT_MS));
            case FAILOVER -> pick(random, shard).tell("CLUSTER FAILOVER");
            case SAFE_TAKEOVER -> shard.forEach(each -> each.tell("CLUSTER FAILOVER TAKEOVER SAFE"));
            case UNHEARD_TAKEOVER -> takeOverUnheard(pick(random, shard), shard);
            case CHANGE_SYNC_REPLICAS -> member.tell("CONFIG SET sync-replicas " + random.nextInt(1, shard.size()));
        }
    }

    private void crash(Member member) {
        if (random.nextBoolean()) {
            member.node().crash();
        } else {
            member.node().cutPower();
        }
        restartLater(member);
    }

    private void crashAndRestore(Member member, DataFiles files) {
        crash(member);
        files.restoreTo(member.node());
        lostCopies.add(member);
    }

    private void restartLater(Member member) {
        expectRestart(member);
        repairLater(member, member.node()::restart);
    }

    private void expectRestart(Member member) {
        if (!shape.restartsKeepWrites()) {
            lostCopies.add(member);
        }
    }

    /** A replica that has lost its primary's bus tries to take over, and the other replicas hear no proposer for long. */
    private void takeOverUnheard(Member proposer, List<Member> shard) {
        int blockMs = 2 * Shape.NODE_TIMEOUT_MS;
        for (Member other : shard) {
            if (other.isUp() && other.isPrimary()) {
                after(blockMs, partitions.block(proposer.node(), List.of(other.node()), Traffic.BUS));
            } else if (!other.equals(proposer)) {
                after(blockMs + random.nextInt(MAX_FAULT_MS), partitions.dropPaxosMessages(other.node()));
            }
        }
        after(blockMs - Shape.NODE_TIMEOUT_MS / 4, () -> proposer.tell("CLUSTER FAILOVER TAKEOVER SAFE"));
    }

    private void replace(Member gone) {
        gone.node().crash();
        lostCopies.replace(gone, members.replace(gone));
        later(() -> members.forget(gone));
    }

    /** A node that cannot write nodes.conf stops. */
    private void fillDisk(Member member) {
        RigNode node = member.node();
        node.setDisk(DiskState.FULL);
        expectRestart(member);
        repairLater(member, () -> {
            if (node.isRunning()) {
                node.setDisk(DiskState.WORKING);
            } else {
                node.start();
            }
        });
    }

    private void repairLater(Member member, Runnable repair) {
        faulty.add(member);
        later(() -> {
            // A node in the middle of a load cannot be crashed, so its repair waits.
            if (member.node().isBusy()) {
                repairLater(member, repair);
            } else {
                repair.run();
                faulty.remove(member);
            }
        });
    }

    /** Half of the faults end before the other nodes can notice them. */
    private void later(Runnable repair) {
        after(random.nextInt(random.nextBoolean() ? MAX_FAULT_MS : Shape.NODE_TIMEOUT_MS / 4), repair);
    }

    private void after(int delayMs, Runnable repair) {
        repairsDue++;
        rig.after(delayMs, () -> {
            repair.run();
            repairsDue--;
        });
    }

    /** Faults do most harm when they meet in one shard, and when they hit its primary. */
    private Member pickTarget(List<Member> targets) {
        int shard = random.nextInt(4) > 0
                ? targetShard
                : random.nextInt(shape.shards().size()) * random.nextInt(2);
        List<Member> sameShard =
                targets.stream().filter(member -> member.shard() == shard).toList();
        List<Member> choices = sameShard.isEmpty() ? targets : sameShard;
        Member member = pick(random, choices);
        return member.isPrimary() ? member : pick(random, choices);
    }
}
