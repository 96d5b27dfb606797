package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;

/** A server that answered, and the pod that it runs in. */
public record ServerState(PodState pod, NodeView view, NodeInfo info) {
    public String id() {
        return view.self().id();
    }

    public String name() {
        return pod.name();
    }

    public int shard() {
        return pod.shard();
    }

    public boolean isPrimary() {
        return view.self().primaryId() == null;
    }

    public boolean replicates(String primaryId) {
        return primaryId.equals(view.self().primaryId());
    }

    public boolean isInSyncWith(ServerState primary) {
        return replicates(primary.id()) && isLinkUp();
    }

    public boolean isLinkUp() {
        return info.link() == NodeInfo.Link.UP && info.refusal().cause() == SyncRefusal.Cause.NONE;
    }

    /** Whether the node reports the zone that its pod is in. */
    public boolean hasItsZone() {
        return !pod.zone().isEmpty() && info.zone().filter(pod.zone()::equals).isPresent();
    }

    public boolean refusesItsSource() {
        return info.refusal().cause() == SyncRefusal.Cause.SOURCE_BEHIND;
    }

    /**
     * Whether this replica failed to apply a write. The failed command counts too, because a replica that goes on to
     * refuse the full sync reports that as its cause instead.
     */
    public boolean failedToApply() {
        return info.refusal().cause() == SyncRefusal.Cause.APPLY_FAILED
                || !info.refusal().command().isEmpty();
    }

    /** The slots that this node claims. {@link ObservedTopology#slotsOf} says which of them it really owns. */
    public SlotSet claimedSlots() {
        return view.self().slots();
    }
}
