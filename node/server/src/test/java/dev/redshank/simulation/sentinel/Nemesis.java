package dev.redshank.simulation.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.DOWN_AFTER_MS;
import static dev.redshank.simulation.sentinel.Deployment.FAILOVER_TIMEOUT_MS;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.RigNode.DiskState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.random.RandomGenerator;

/** Injects random faults into a deployment, and ends them all in the end. */
final class Nemesis {
    private static final long MAX_FAULT_MS = 2 * FAILOVER_TIMEOUT_MS;
    private static final long MAX_CLOCK_STEP_MS = 3_600_000;
    private static final long MAX_STALL_MS = 1500;
    private static final long STEP_MS = 10;

    private record Repair(long dueMs, Runnable task) {}

    private final Rig rig;
    private final Deployment deployment;
    private final List<RigNode> nodes;
    private final List<RigNode> sentinels;
    private final RandomGenerator random;
    private final List<String> injected = new ArrayList<>();
    private final List<Runnable> unblocks = new ArrayList<>();
    private final Queue<Repair> repairs = new PriorityQueue<>(Comparator.comparingLong(Repair::dueMs));
    private final Map<RigNode, Long> maxWriteMs = new HashMap<>();

    /** The servers that restart in the role that they first had, as one does that is configured by its arguments. */
    private final Map<RigNode, String> fixedConfigs = new HashMap<>();

    private double resetsPerStep;

    /** Call it before the nodes first start. */
    Nemesis(Rig rig, Deployment deployment, RandomGenerator random) {
        this.rig = rig;
        this.deployment = deployment;
        this.nodes = deployment.nodes();
        this.sentinels = deployment.sentinels();
        this.random = random;
        for (RigNode server : deployment.servers()) {
            if (random.nextInt(4) == 0) {
                fixedConfigs.put(server, server.read(RigNode.CONFIG_FILE));
            }
        }
    }

    List<String> injected() {
        return List.copyOf(injected);
    }

    void run(int faults) {
        resetsPerStep = random.nextInt(3) * 0.005;
        rig.faults().setLatency(5000);
        rig.faults().setStalls(random.nextInt(3) * 0.01, MAX_STALL_MS);
        for (RigNode node : nodes) {
            maxWriteMs.put(node, sentinels.contains(node) && random.nextBoolean() ? 400L : 20L);
            node.setDiskDelay(1000 * maxWriteMs.get(node));
        }
        for (int i = 0; i < faults; i++) {
            injectFault();
            advance(random.nextLong(2 * DOWN_AFTER_MS));
        }
        resetsPerStep = 0;
        rig.heal();
        while (!repairs.isEmpty()) {
            advance(STEP_MS);
        }
    }

    private void injectFault() {
        switch (random.nextInt(18)) {
            case 0, 1 -> crash(reportedPrimary());
            case 2, 3 -> cutPower(reportedPrimary());
            case 4 -> freeze(reportedPrimary());
            case 5 -> crash(pick(nodes));
            case 6 -> cutPower(pick(nodes));
            case 7 -> freeze(pick(nodes));
            case 8, 9 -> cutPowerInElection(pick(sentinels));
            case 10 -> partition();
            case 11 -> cut(pick(nodes), pick(nodes));
            case 12 -> fillDisk(pick(sentinels));
            case 13 -> swapAddresses(pick(sentinels), pick(sentinels));
            case 14, 15 -> stepClock(pick(nodes));
            default -> heal();
        }
    }

    /** Repairs run here and not as actions of the rig, which may run in the middle of a node's load. */
    private void advance(long milliseconds) {
        long endMs = rig.unixMs() + milliseconds;
        while (rig.unixMs() < endMs) {
            rig.advance(Math.min(STEP_MS, endMs - rig.unixMs()));
            if (random.nextDouble() < resetsPerStep) {
                rig.faults().resetLinks(pick(nodes), pick(nodes));
            }
            while (!repairs.isEmpty() && repairs.element().dueMs() <= rig.unixMs()) {
                repairs.remove().task().run();
            }
        }
    }

    private RigNode reportedPrimary() {
        return deployment.serverAt(SentinelFile.of(pick(sentinels)).primaryHost());
    }

    private void crash(RigNode node) {
        note("crash", node);
        node.crash();
        later(() -> start(node));
    }

    private void cutPower(RigNode node) {
        note("power cut", node);
        node.cutPower();
        later(() -> start(node));
    }

    private void start(RigNode node) {
        if (!node.isRunning() && fixedConfigs.containsKey(node)) {
            node.write(RigNode.CONFIG_FILE, fixedConfigs.get(node));
        }
        note("start", node);
        deployment.start(node);
    }

    private void freeze(RigNode node) {
        if (node.isRunning()) {
            note("freeze", node);
            node.freeze(true);
            later(() -> node.freeze(false));
        }
    }

    /** It strikes around the sentinel's next vote and restarts it at once, while other candidates are still asking. */
    private void cutPowerInElection(RigNode sentinel) {
        int seen = sentinel.log().size();
        for (long waitedMs = 0; waitedMs < 2 * DOWN_AFTER_MS; waitedMs += STEP_MS) {
            advance(STEP_MS);
            if (sentinel.log().stream().skip(seen).anyMatch(line -> line.startsWith("+vote-for-leader"))) {
                advance(random.nextLong(2 * maxWriteMs.get(sentinel)));
                note("power cut in an election", sentinel);
                sentinel.cutPower();
                start(sentinel);
                return;
            }
        }
    }

    private void partition() {
        heal();
        List<RigNode> side = nodes.stream().filter(_ -> random.nextInt(3) == 0).toList();
        note("partition", side.toArray(RigNode[]::new));
        unblocks.add(rig.faults().block((from, to, _, _) -> side.contains(from) != side.contains(to)));
    }

    private void cut(RigNode one, RigNode other) {
        note("cut", one, other);
        List<RigNode> ends = List.of(one, other);
        unblocks.add(rig.faults().block((from, to, _, _) -> ends.contains(from) && ends.contains(to)));
    }

    /** Unlike {@link Rig#heal}, it lets the stalls go on. */
    private void heal() {
        note("heal");
        unblocks.forEach(Runnable::run);
        unblocks.clear();
    }

    private void fillDisk(RigNode sentinel) {
        note("full disk", sentinel);
        setDisk(sentinel, DiskState.FULL);
        later(() -> setDisk(sentinel, DiskState.WORKING));
    }

    private static void setDisk(RigNode node, DiskState state) {
        if (node.isRunning()) {
            node.setDisk(state);
        }
    }

    /** This happens when containers restart, and each gets the address that the other had. */
    private void swapAddresses(RigNode one, RigNode other) {
        note("swap of addresses", one, other);
        one.crash();
        other.crash();
        String ip = one.ip();
        one.moveTo(other.ip(), one.port());
        other.moveTo(ip, other.port());
        start(one);
        start(other);
    }

    private void stepClock(RigNode node) {
        long stepMs = random.nextLong(-MAX_CLOCK_STEP_MS, MAX_CLOCK_STEP_MS);
        note("clock step of " + stepMs + " ms", node);
        node.clock().step(stepMs);
    }

    private void later(Runnable task) {
        repairs.add(new Repair(rig.unixMs() + random.nextLong(MAX_FAULT_MS), task));
    }

    private void note(String what, RigNode... targets) {
        List<String> ips = List.of(targets).stream().map(RigNode::ip).toList();
        injected.add(rig.unixMs() - Rig.START_UNIX_MS + " ms " + what + " " + ips);
    }

    private RigNode pick(List<RigNode> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
