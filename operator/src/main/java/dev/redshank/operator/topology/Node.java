package dev.redshank.operator.topology;

/** A server that answered, and the pod that it runs in. */
public record Node(Pod pod, View view, Vitals vitals) {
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

    public boolean follows(String primaryId) {
        return primaryId.equals(view.self().primaryId());
    }

    public boolean isInSyncWith(Node primary) {
        return follows(primary.id()) && isLinkUp();
    }

    public boolean isLinkUp() {
        return vitals.link() == Vitals.Link.UP && vitals.refusal().cause() == SyncRefusal.Cause.NONE;
    }

    public boolean refusesItsSource() {
        return vitals.refusal().cause() == SyncRefusal.Cause.SOURCE_BEHIND;
    }

    /**
     * Whether this replica failed to apply a write. The failed command counts too, because a replica that goes on to
     * refuse the full sync reports that as its cause instead.
     */
    public boolean failedToApply() {
        return vitals.refusal().cause() == SyncRefusal.Cause.APPLY_FAILED
                || !vitals.refusal().command().isEmpty();
    }

    /** The slots that this node claims. {@link Topology#slotsOf} says which of them it really owns. */
    public Slots claimedSlots() {
        return view.self().slots();
    }
}
