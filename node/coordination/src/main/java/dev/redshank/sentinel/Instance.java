package dev.redshank.sentinel;

/** A server or another sentinel, as this sentinel watches it for one group. Times are monotonic. */
abstract sealed class Instance permits ServerInstance, PeerSentinel {
    final SentinelContext context;
    final MonitoredGroup group;
    final InstanceAddress address;
    InstanceConnection commands;

    long pingedAtMs = Timing.NEVER;
    long repliedAtMs;
    long validReplyAtMs;
    long helloSentAtMs = Timing.NEVER;

    /** Since when the instance has owed a valid reply to PING, or NEVER. */
    long silentSinceMs;

    /** Since when the instance has been subjectively down, or NEVER. */
    long downSinceMs = Timing.NEVER;

    /** When the instance was last seen to be down, or else when it was discovered. */
    long lastDownAtMs;

    private String lastWarning = "";

    Instance(SentinelContext context, MonitoredGroup group, InstanceAddress address) {
        this.context = context;
        this.group = group;
        this.address = address;
        commands = new InstanceConnection(context, this);
        long nowMs = context.nowMs();
        repliedAtMs = nowMs;
        validReplyAtMs = nowMs;
        silentSinceMs = nowMs;
        lastDownAtMs = nowMs;
    }

    /** {@code master}, {@code slave} or {@code sentinel}. */
    abstract String kind();

    abstract String name();

    abstract String runId();

    boolean isPrimary() {
        return equals(group.primary);
    }

    boolean isDown() {
        return downSinceMs != Timing.NEVER;
    }

    boolean isConnected() {
        return commands.isOpen();
    }

    long silenceMs() {
        return silentSinceMs == Timing.NEVER ? 0 : context.since(silentSinceMs);
    }

    void expectReply() {
        if (silentSinceMs == Timing.NEVER) {
            silentSinceMs = context.nowMs();
        }
    }

    void disconnect() {
        commands.close();
    }

    /** Logs a problem, unless it is the same as the last one. */
    void warnOnce(String problem) {
        if (!problem.equals(lastWarning)) {
            lastWarning = problem;
            context.host.log().warning(context.events.describe(this) + ": " + problem);
        }
    }
}
