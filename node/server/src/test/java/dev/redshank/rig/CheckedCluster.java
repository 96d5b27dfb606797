package dev.redshank.rig;

import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.viewOf;

import dev.redshank.rig.NetworkFaults.Traffic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A {@link RigCluster} for tests of faults. It starts in {@link Agreement}, and is held to the {@link ProtocolInvariants}. */
public final class CheckedCluster {
    /** The node timeout, unless the directives say otherwise. */
    public static final long TIMEOUT_MS = 2000;

    private final Rig rig;
    private final ProtocolInvariants invariants;
    private final List<RigNode> nodes = new ArrayList<>();
    private final String[] directives;
    private int addressCount = 1;

    /** Node {@code i} belongs to shard {@code i % shards}, and the first ones are the primaries. */
    public CheckedCluster(Rig rig, int shards, int replicasPerShard, String... directives) {
        this.rig = rig;
        this.invariants = new ProtocolInvariants(rig);
        this.directives = Stream.concat(
                        Stream.of("cluster-enabled yes", "cluster-node-timeout " + TIMEOUT_MS), Stream.of(directives))
                .toArray(String[]::new);
        nodes.addAll(new RigCluster(rig, shards, replicasPerShard, this.directives).nodes());
        settle();
    }

    /** Sets a directive now and for the node's later runs. */
    public static void configure(RigNode node, String directive) {
        node.client().run("CONFIG SET " + directive);
        node.write(RigNode.CONFIG_FILE, node.read(RigNode.CONFIG_FILE) + directive + "\n");
    }

    public static void meet(RigNode node, RigNode other) {
        node.client().run("CLUSTER MEET " + other.ip() + " " + other.port());
    }

    public RigNode node(int number) {
        return nodes.get(number);
    }

    public List<RigNode> nodes() {
        return Collections.unmodifiableList(nodes);
    }

    public ProtocolInvariants invariants() {
        return invariants;
    }

    /** Starts a node that knows no other. */
    public RigNode addStranger() {
        nodes.add(rig.start(directives));
        return nodes.getLast();
    }

    /** Starts a node that meets the running ones, and makes it a replica. It does not wait for the sync. */
    public RigNode addReplica(RigNode primary) {
        List<RigNode> others = nodes.stream().filter(RigNode::isRunning).toList();
        RigNode replica = addStranger();
        others.forEach(other -> meet(replica, other));
        await(() -> viewOf(replica, primary) != null
                && viewOf(replica, primary).slots().equals(myself(primary).slots()));
        replica.client().run("CLUSTER REPLICATE " + idOf(primary));
        return replica;
    }

    /** As {@link #addReplica}, but then lets the cluster settle. Shards that a test leaves alone need no replica. */
    public RigNode addSyncedReplica(RigNode primary) {
        RigNode replica = addReplica(primary);
        settle();
        return replica;
    }

    /** Makes the node announce a host name, which follows it to new addresses. */
    public void announceHostName(RigNode node) {
        rig.setIp(hostNameOf(node), node.ip());
        configure(node, "cluster-announce-hostname " + hostNameOf(node));
    }

    /** Starts a node that is down on an IP address that no node has had. */
    public void startElsewhere(RigNode node) {
        String ip = "127.0.0." + ++addressCount;
        rig.setIp(hostNameOf(node), ip);
        node.moveTo(ip, node.port()).start();
    }

    /** As {@link Rig#isolate}, but the bus messages are lost and do not arrive late. Returns what ends that. */
    public Runnable cutOff(RigNode node) {
        Runnable unblock = rig.faults().block((from, to, _, _) -> from.equals(node) || to.equals(node));
        Runnable carry = rig.faults().drop((from, to, _) -> from.equals(node) || to.equals(node));
        return () -> {
            unblock.run();
            carry.run();
        };
    }

    /** Holds back the node's replication links. Returns what ends that. */
    public Runnable stallSync(RigNode node) {
        return rig.faults()
                .block((from, to, kind, _) -> kind == Traffic.REPLICATION && (from.equals(node) || to.equals(node)));
    }

    /** Lets the nodes run until the condition holds, and returns the simulated milliseconds that took. */
    public long await(BooleanSupplier condition) {
        long startMs = rig.unixMs();
        rig.await("the condition", condition);
        return rig.unixMs() - startMs;
    }

    /** As {@link #await}, for a check that says what is wrong. */
    public long awaitNo(Supplier<Optional<String>> problem) {
        return Agreement.await(rig, nodes, problem);
    }

    /** Waits for {@link Agreement}, and returns the simulated milliseconds that took. */
    public long converge() {
        return awaitNo(() -> Agreement.problem(nodes));
    }

    /** Converges, and then leaves time for what follows from that, such as deleting keys and announcing offsets. */
    public void settle() {
        converge();
        rig.advance(300);
    }

    private String hostNameOf(RigNode node) {
        return "node" + nodes.indexOf(node) + ".example";
    }
}
