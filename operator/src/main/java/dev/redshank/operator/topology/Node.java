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

    /** A replica that then refuses the full sync gives that as its cause, but still names the command. */
    public boolean failedToApply() {
        return vitals.refusal().cause() == SyncRefusal.Cause.APPLY_FAILED
                || !vitals.refusal().command().isEmpty();
    }

    /** The slots that it believes are its own. {@link Topology#slotsOf} says which of them are. */
    public Slots claimedSlots() {
        return view.self().slots();
    }
}
