package dev.redshank.cluster.migration;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Refuses a CLUSTER MIGRATESLOTS that cannot be carried out, in Valkey's words where it has any. */
final class MoveValidator {
    private MoveValidator() {}

    static void checkNode(Topology topology) {
        refuseIf(!topology.myself().isPrimary(), "Slot migration can only be used on primary nodes.");
        refuseIf(topology.slots().migrating().slots().length > 0, "Slots are being manually migrated");
        refuseIf(topology.slots().importing().slots().length > 0, "Slots are being manually imported");
    }

    static void checkSlots(Topology topology, SlotSet slots, List<MoveJob> running) {
        Set<ClusterMember> owners = new HashSet<>();
        for (int slot : slots.toArray()) {
            ClusterMember owner = topology.slots().owner(slot);
            if (owner == null) {
                throw new RefusedException("Slot " + slot + " has no node served.");
            }
            owners.add(owner);
        }
        refuseIf(owners.size() > 1, "Requested slots span multiple shards");
        refuseIf(!owners.contains(topology.myself()), "Slots are not served by this node.");
        for (MoveJob job : running) {
            SlotSet both = slots.minus(slots.minus(job.move().slots()));
            if (!both.isEmpty()) {
                throw new RefusedException("I am already migrating slot " + both.toArray()[0] + ".");
            }
        }
    }

    static ClusterMember target(Topology topology, String name) {
        refuseIf(name.length() != NodeId.LENGTH, "Invalid node name: " + name);
        ClusterMember target = topology.named(name);
        if (target == null) {
            throw new RefusedException("Unknown node name: " + name);
        }
        refuseIf(topology.isMyself(target), "Target node can not be this node.");
        refuseIf(!target.isPrimary(), "Target node is not a primary");
        refuseIf(target.isFailed(), "Target node has failed");
        refuseIf(target.shardId().equals(topology.myself().shardId()), "Target node is in the same shard");
        return target;
    }
}
