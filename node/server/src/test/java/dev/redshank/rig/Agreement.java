package dev.redshank.rig;

import static dev.redshank.rig.ClusterViews.isOk;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.moveRecords;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.feature.replication.Upstream;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** What must hold once the faults are over: all running nodes agree, and every slot has one live owner. */
public final class Agreement {
    private static final long POLL_MS = 20;
    private static final long MAX_WAIT_MS = 60_000;
    private static final int MAX_NODES_IN_REPORT = 12;

    private Agreement() {}

    /** The first thing that is not yet settled. */
    public static Optional<String> problem(List<RigNode> nodes) {
        List<RigNode> live = nodes.stream().filter(RigNode::isRunning).toList();
        return ownershipProblem(live)
                .or(() -> live.stream()
                        .flatMap(node -> problemOf(node, live).stream())
                        .findFirst());
    }

    /** The part of {@link #problem} that must be settled even while a primary without slots or a replica stays dead. */
    public static Optional<String> ownershipProblem(List<RigNode> nodes) {
        List<RigNode> live = nodes.stream().filter(RigNode::isRunning).toList();
        if (live.stream().mapToInt(node -> myself(node).slotCount()).sum() != SlotSet.SLOT_COUNT) {
            return Optional.of("the live nodes do not own each slot once");
        }
        return live.stream()
                .filter(Agreement::ownsSlotsInDoubt)
                .findFirst()
                .map(node -> node.port() + " has a hand-over in doubt");
    }

    /** Lets the nodes run until there is no problem, and returns the simulated milliseconds that took. */
    public static long await(Rig rig, List<RigNode> nodes, Supplier<Optional<String>> problem) {
        long startMs = rig.unixMs();
        for (Optional<String> open = problem.get(); open.isPresent(); open = problem.get()) {
            if (rig.unixMs() - startMs > MAX_WAIT_MS) {
                throw new AssertionError(open.get() + "\n" + nodesFiles(nodes) + rig.logTails());
            }
            // A check may compare every pair of nodes, so a large cluster is checked less often.
            rig.advance(Math.max(POLL_MS, nodes.size() / 2));
        }
        return rig.unixMs() - startMs;
    }

    private static Optional<String> problemOf(RigNode node, List<RigNode> live) {
        if (!isOk(node)) {
            return Optional.of(node.port() + " is not ok");
        }
        if (hasOpenMove(node)) {
            return Optional.of(node.port() + " has an open move");
        }
        if (!isPrimary(node) && !followsAPrimary(node)) {
            return Optional.of(node.port() + " does not replicate from a primary");
        }
        return live.stream()
                .filter(other -> !isAccurate(viewOf(node, other), other))
                .findFirst()
                .map(other -> node.port() + " is wrong about " + other.port());
    }

    private static boolean ownsSlotsInDoubt(RigNode node) {
        return moveRecords(node).stream()
                .filter(move -> move.stage() == Move.Stage.GIVEN || move.stage() == Move.Stage.RECEIVING)
                .anyMatch(move -> move.slots().intersects(myself(node).slots()));
    }

    private static boolean hasOpenMove(RigNode node) {
        return !moveRecords(node).isEmpty()
                || !Integer.valueOf(0)
                        .equals(node.process().cluster().infoFields().get("cluster_slot_migrations_running"));
    }

    private static boolean followsAPrimary(RigNode replica) {
        Upstream upstream = replica.process().replication().upstream();
        return upstream != null
                && upstream.isLinkUp()
                && topology(replica).primaryOrSelf(myself(replica)).isPrimary();
    }

    private static boolean isAccurate(ClusterMember view, RigNode node) {
        ClusterMember truth = myself(node);
        return view != null
                && !view.isFailedOrSuspected()
                && (view.equals(truth) || view.contact().isConnected())
                // A node learns its own address from its peers.
                && (view.address().ip().equals(node.ip())
                        || topology(node).peers().isEmpty())
                && view.address().port() == node.port()
                && Objects.equals(view.primaryId(), truth.primaryId())
                && view.shardId().equals(truth.shardId())
                && view.slots().equals(truth.slots())
                && (!truth.isPrimary() || view.configEpoch() == truth.configEpoch());
    }

    private static String nodesFiles(List<RigNode> nodes) {
        return nodes.stream()
                .limit(MAX_NODES_IN_REPORT)
                .map(node ->
                        node.port() + (node.isRunning() ? "" : " (down)") + ":\n" + node.read(ClusterViews.NODES_FILE))
                .collect(Collectors.joining());
    }
}
