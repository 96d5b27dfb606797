package dev.redshank.rig;

import dev.redshank.cluster.bus.Message;
import dev.redshank.memory.Allocator;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Runs whole nodes in the test's thread, on a simulated clock and network and with files in memory. Time passes only
 * while a test waits. Closing the rig fails if a node has leaked off-heap memory or logged an internal error.
 *
 * <pre>
 * &#64;AutoClose private final Rig rig = new Rig();
 *
 * RigClient client = rig.start("appendonly yes").connect();
 * assertThat(client.call("SET k v")).isEqualTo("OK");
 * </pre>
 */
public final class Rig implements AutoCloseable {
    /** The Unix time at which every rig begins: 15 January 2027. */
    public static final long START_UNIX_MS = 1_800_000_000_000L;

    private static final long MAX_WAIT_MS = 120_000;
    private static final int MAX_STEPS_PER_CHECK = 25;
    private static final long NANOS_PER_MS = 1_000_000;
    private static final long MIN_STEP_NANOS = 20_000;

    /** Reading the clock takes time, so that a loop which watches the clock ends. */
    private static final long CLOCK_READ_NANOS = 200;

    private static final int FIRST_PORT = 7000;

    private record Action(long dueNanos, long sequence, Runnable task) {}

    final SimulatedNetwork network;
    final SplittableRandom random;

    private final List<RigNode> nodes = new ArrayList<>();
    private final Queue<Action> actions =
            new PriorityQueue<>(Comparator.comparingLong(Action::dueNanos).thenComparingLong(Action::sequence));
    private Consumer<RigNode> turnListener = _ -> {};
    private long nanos;
    private long actionSequence;

    public Rig() {
        this(1);
    }

    /** The nodes' random choices follow from the seed. */
    public Rig(long seed) {
        random = new SplittableRandom(seed);
        network = new SimulatedNetwork(this::nanos, random.split());
    }

    /** Starts a node with these lines in its config file. It saves nothing unless they say so, and allows DEBUG. */
    public RigNode start(String... directives) {
        return create(directives).start();
    }

    /** As {@link #start}, but the node does not run yet, so that a test can write its files first. */
    public RigNode create(String... directives) {
        RigNode node = new RigNode(this, FIRST_PORT + nodes.size(), List.of(directives));
        nodes.add(node);
        return node;
    }

    public long unixMs() {
        return START_UNIX_MS + nanos / NANOS_PER_MS;
    }

    /** Lets the nodes run for this long. */
    public void advance(long milliseconds) {
        long endNanos = nanos + milliseconds * NANOS_PER_MS;
        while (nanos < endNanos) {
            step(endNanos);
        }
    }

    /** Lets the nodes run until the condition holds, and fails if that takes two simulated minutes. */
    public void await(String what, BooleanSupplier condition) {
        long endNanos = nanos + MAX_WAIT_MS * NANOS_PER_MS;
        for (int checks = 0; !condition.getAsBoolean(); checks++) {
            if (nanos > endNanos) {
                throw new AssertionError("waited in vain for " + what + "\n" + logTails());
            }
            // A condition often sends commands, so in a long wait it is checked less often.
            for (int left = Math.min(1 + checks / 8, MAX_STEPS_PER_CHECK); left > 0; left--) {
                step(nanos + NANOS_PER_MS);
            }
        }
    }

    /**
     * Runs the task later, even while a node keeps the thread for a script or a load. The task may then send to that
     * node, but cannot wait for its reply.
     */
    public void after(long milliseconds, Runnable task) {
        actions.add(new Action(nanos + milliseconds * NANOS_PER_MS, actionSequence++, task));
    }

    /** Tells the listener of each turn that a node has ended, and of each start. */
    public void afterEachTurn(Consumer<RigNode> listener) {
        turnListener = listener;
    }

    /** Tells the listener of each bus message other than a heartbeat, as it leaves its sender. */
    public void onBusMessage(BiConsumer<RigNode, Message> listener) {
        network.busListener = listener;
    }

    /** As {@link #onBusMessage}, for the heartbeats. */
    public void onHeartbeat(BiConsumer<RigNode, Message> listener) {
        network.heartbeatListener = listener;
    }

    /** Gives a host name its address. */
    public void setIp(String hostName, String ip) {
        network.ipsByName.put(hostName, ip);
    }

    public NetworkFaults faults() {
        return network.faults;
    }

    /** Holds back all traffic between the node and these others until {@link #heal}. */
    public void partition(RigNode node, RigNode... others) {
        List<RigNode> side = List.of(others);
        faults().block((from, to, _, _) ->
                (from.equals(node) && side.contains(to)) || (to.equals(node) && side.contains(from)));
    }

    /** Holds back all traffic between the node and every other until {@link #heal}. */
    public void isolate(RigNode node) {
        faults().block((from, to, _, _) -> from.equals(node) || to.equals(node));
    }

    /** Holds back the traffic in one direction until {@link #heal}. */
    public void block(RigNode sender, RigNode receiver) {
        faults().block((from, to, _, _) -> from.equals(sender) && to.equals(receiver));
    }

    /** Holds back one kind of the node's traffic until {@link #heal}. */
    public void block(RigNode node, NetworkFaults.Traffic kind) {
        faults().block((from, to, traffic, _) -> traffic == kind && (from.equals(node) || to.equals(node)));
    }

    public void heal() {
        faults().heal();
    }

    /** Tells the listener of the bytes that one node sends to another, as they leave the sender. */
    public void onSend(BiConsumer<RigNode, ByteBuffer> listener) {
        network.sendListener = listener;
    }

    /** A checksum of every byte that has been sent, and of when. */
    public long trafficChecksum() {
        return network.traffic.getValue();
    }

    @Override
    public void close() {
        nodes.forEach(RigNode::crash);
        nodes.forEach(RigNode::release);
        network.close();
        releaseMemory(network.allocator);
    }

    /** A simulation starts thousands of nodes in one process, so each gives its pages back. */
    static void releaseMemory(Allocator allocator) {
        while (allocator.pages().releaseSpare() > 0) {}
    }

    long nanos() {
        return nanos;
    }

    long readClock() {
        return nanos += CLOCK_READ_NANOS;
    }

    void turnEnded(RigNode node) {
        turnListener.accept(node);
    }

    /** Time passes while no node runs, as it does while one sleeps. */
    void skip(Duration duration) {
        nanos += duration.toNanos();
    }

    /** Moves time on to the next event, or to the limit, and lets all happen that is due then. */
    void step(long limitNanos) {
        long nextNanos = Math.min(limitNanos, network.clients.dueNanos());
        if (!actions.isEmpty()) {
            nextNanos = Math.min(nextNanos, actions.element().dueNanos());
        }
        for (int i = 0; i < nodes.size(); i++) {
            nextNanos = Math.min(nextNanos, nodes.get(i).dueNanos());
        }
        nanos = Math.max(nextNanos, nanos + MIN_STEP_NANOS);
        while (!actions.isEmpty() && actions.element().dueNanos() <= nanos) {
            actions.remove().task().run();
        }
        for (int i = 0; i < nodes.size(); i++) {
            if (nodes.get(i).dueNanos() <= nanos) {
                nodes.get(i).takeTurn();
            }
        }
        network.clients.poll(nanos);
    }

    public String logTails() {
        return nodes.stream()
                .flatMap(node -> node.log().stream()
                        .skip(Math.max(0, node.log().size() - 8))
                        .map(line -> node.port() + ": " + line))
                .collect(Collectors.joining("\n"));
    }
}
