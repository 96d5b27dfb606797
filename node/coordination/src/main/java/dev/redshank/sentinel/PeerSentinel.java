package dev.redshank.sentinel;

/** Another sentinel of the same group. */
final class PeerSentinel extends Instance {
    final String id;
    long helloHeardAtMs;

    /**
     * Whether a sentinel with another id answers at this address. Its answers are ignored, or one vote could count
     * twice.
     */
    boolean hasWrongId;

    long askedAtMs = Timing.NEVER;

    /** When the peer last said that the primary is down, or NEVER if it has since said otherwise. */
    long agreedAtMs = Timing.NEVER;

    long voteAskedEpoch;
    long voteAnsweredEpoch;
    Vote vote = Vote.NONE;

    PeerSentinel(SentinelContext context, MonitoredGroup group, InstanceAddress address, String id) {
        super(context, group, address);
        this.id = id;
        helloHeardAtMs = context.nowMs();
    }

    @Override
    String kind() {
        return "sentinel";
    }

    @Override
    String name() {
        return id;
    }

    @Override
    String runId() {
        return id;
    }

    boolean agreesPrimaryIsDown() {
        return context.since(agreedAtMs) <= 5 * context.ms(Timing.ASK_PERIOD);
    }
}
