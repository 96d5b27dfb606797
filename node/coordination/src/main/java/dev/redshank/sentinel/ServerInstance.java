package dev.redshank.sentinel;

import dev.redshank.memory.Text;
import java.util.List;
import java.util.function.Consumer;

/** A primary or a replica. */
final class ServerInstance extends Instance {
    /** The connection that is subscribed to the hello channel. */
    InstanceConnection hellos;

    ServerReport report;
    long infoAskedAtMs = Timing.NEVER;

    /** When the INFO behind the report was sent, so that the report is at least this new. */
    long reportAskedAtMs = Timing.NEVER;

    long reportedAtMs = Timing.NEVER;
    long roleSinceMs;
    long upstreamSinceMs;
    long reconfiguredAtMs = Timing.NEVER;

    /** Since when a primary has been back under a new run id without a PONG, or NEVER. */
    long rebootedAtMs = Timing.NEVER;

    boolean scriptKillSent;

    ServerInstance(SentinelContext context, MonitoredGroup group, InstanceAddress address, boolean isPrimary) {
        super(context, group, address);
        hellos = new InstanceConnection(context, this);
        report = new ServerReport(isPrimary);
        roleSinceMs = context.nowMs();
        upstreamSinceMs = roleSinceMs;
    }

    @Override
    String kind() {
        return isPrimary() ? "master" : "slave";
    }

    @Override
    String name() {
        if (isPrimary()) {
            return group.name;
        }
        String host = context.names.shown(address).host();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.port();
    }

    @Override
    String runId() {
        return report.runId;
    }

    @Override
    boolean isConnected() {
        return super.isConnected() && hellos.isOpen();
    }

    @Override
    void disconnect() {
        super.disconnect();
        hellos.close();
    }

    boolean follows(ServerInstance other) {
        return report.upstream()
                .filter(upstream -> context.names.same(upstream, other.address))
                .isPresent();
    }

    void wantReport() {
        infoAskedAtMs = Timing.NEVER;
    }

    /** Restarts every grace period, because the group has a new primary. */
    void resetTimers() {
        long nowMs = context.nowMs();
        silentSinceMs = silentSinceMs == Timing.NEVER ? Timing.NEVER : nowMs;
        downSinceMs = Timing.NEVER;
        rebootedAtMs = Timing.NEVER;
        roleSinceMs = nowMs;
        upstreamSinceMs = nowMs;
        wantReport();
    }

    /** Whether {@link #follow} and {@link #promote} may be called now. */
    boolean canBeReconfigured() {
        return commands.isReady() && context.store.isCurrent();
    }

    void follow(ServerInstance primary) {
        List<String> target = context.events.words(primary.address);
        reconfigure(target.getFirst(), target.getLast());
    }

    void promote() {
        reconfigure("NO", "ONE");
    }

    /**
     * Sends SLAVEOF, and disconnects the server's clients in the same transaction so that they ask a sentinel again.
     */
    private void reconfigure(String host, String port) {
        Consumer<InstanceReply> check = reply -> {
            // A server without a config file fails CONFIG REWRITE, so within EXEC only the first reply counts.
            InstanceReply first = reply instanceof InstanceReply.Items(List<InstanceReply> all) && !all.isEmpty()
                    ? all.getFirst()
                    : reply;
            if (first instanceof InstanceReply.Failure failure
                    && !failure.code().equals("EXECABORT")) {
                warnOnce("it refuses to be reconfigured: " + Text.truncate(failure.text(), 200));
            }
        };
        commands.sendAfterStore(check, "MULTI");
        commands.sendAfterStore(check, "SLAVEOF", host, port);
        commands.sendAfterStore(check, "CONFIG", "REWRITE");
        commands.sendAfterStore(check, "CLIENT", "KILL", "TYPE", "normal");
        commands.sendAfterStore(check, "CLIENT", "KILL", "TYPE", "pubsub");
        commands.sendAfterStore(check, "EXEC");
        reconfiguredAtMs = context.nowMs();
        wantReport();
    }
}
