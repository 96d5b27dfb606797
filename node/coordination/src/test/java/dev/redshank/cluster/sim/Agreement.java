package dev.redshank.cluster.sim;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.common.slots.SlotSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What must hold once the faults are over: all running nodes agree, and every slot has one live owner. */
final class Agreement {
    private Agreement() {}

    /** The first thing that is not yet settled, or null. */
    static @Nullable String problem(List<SimNode> nodes) {
        List<SimNode> live = nodes.stream().filter(SimNode::isUp).toList();
        String unowned = ownership(nodes);
        if (unowned != null) {
            return unowned;
        }
        for (SimNode node : live) {
            if (!node.isOk() || !node.process.gate.isStored()) {
                return node + " is not ok";
            }
            if (!node.process.data.moves().isEmpty()
                    || !node.process.protocol.moves().jobs().running().isEmpty()) {
                return node + " has an open move";
            }
            if (!node.isPrimary()
                    && !(node.process.data.linkUp
                            && node.topology().primaryOrSelf(node.myself()).isPrimary())) {
                return node + " does not replicate from a primary";
            }
            for (SimNode other : live) {
                if (!isAccurate(node.viewOf(other), other)) {
                    return node + " is wrong about " + other;
                }
            }
        }
        return null;
    }

    /** What holds even while some nodes stay dead. */
    static @Nullable String ownership(List<SimNode> nodes) {
        List<SimNode> live = nodes.stream().filter(SimNode::isUp).toList();
        if (live.stream().mapToInt(node -> node.myself().slotCount()).sum() != SlotSet.SLOT_COUNT) {
            return "the live nodes do not own each slot once";
        }
        return live.stream()
                        .allMatch(node -> node.process
                                .protocol
                                .moves()
                                .records()
                                .inDoubtSlots()
                                .isEmpty())
                ? null
                : "a hand-over is still in doubt";
    }

    private static boolean isAccurate(@Nullable ClusterMember view, SimNode node) {
        ClusterMember truth = node.myself();
        return view != null
                && !view.isFailedOrSuspected()
                && (view.equals(truth) || view.contact().isConnected())
                && view.address().ip().equals(node.ip)
                && Objects.equals(view.primaryId(), truth.primaryId())
                && view.shardId().equals(truth.shardId())
                && view.slots().equals(truth.slots())
                && (!truth.isPrimary() || view.configEpoch() == truth.configEpoch());
    }
}
