package dev.redshank.sentinel;

import dev.redshank.config.Directive;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * One sentinel, free of I/O. It takes one input at a time and acts through its {@link SentinelHost}. No epoch, vote or choice
 * of primary leaves before it is stored; PING and INFO do not wait, so a slow disk makes nobody look down.
 */
public final class Sentinel {
    private static final long MIN_TICK_MS = 70;
    private static final long MAX_TICK_MS = 130;

    private final SentinelContext context;
    private final Discovery discovery;
    private final Probes probes;
    private final DownDetector detector;
    private final SentinelVoter voter;
    private final SentinelElection election;
    private final ReplicaConfigFixer configFixer;

    /** Throws {@link StartupException}. The host must store {@link #configLines} once before it calls {@link #start}. */
    public Sentinel(List<Directive> directives, SentinelHost host, RandomGenerator random) {
        context = new SentinelContext(host, random);
        discovery = new Discovery(context);
        probes = new Probes(context, discovery);
        detector = new DownDetector(context);
        voter = new SentinelVoter(context);
        election = new SentinelElection(context, voter);
        configFixer = new ReplicaConfigFixer(context);
        new ConfigReader(context).read(directives);
    }

    public void start() {
        context.host.log().notice("Sentinel ID is " + context.myId);
        context.groups.values().forEach(admin()::announce);
    }

    public SentinelAdmin admin() {
        return new SentinelAdmin(context, election);
    }

    public SentinelReports reports() {
        return new SentinelReports(context);
    }

    public SentinelVoter voter() {
        return voter;
    }

    /** The arguments of each {@code sentinel} directive that the config file should hold. */
    public List<List<String>> configLines() {
        return ConfigWriter.lines(context);
    }

    /** Returns the milliseconds until the next tick. They vary, so that sentinels that started together drift apart. */
    public long tick() {
        // TILT measures the gap between two of its checks, so it must be checked even when there is no group.
        var _ = context.tilt.isOn();
        advanceAll();
        context.scripts.tick();
        return context.random.nextLong(MIN_TICK_MS, MAX_TICK_MS);
    }

    public void onConnected(InstanceConnection connection, String localIp) {
        if (connection.opened(localIp)) {
            probes.onConnected(connection);
        }
    }

    public void onReply(InstanceConnection connection, InstanceReply reply) {
        if (!connection.isOpen()) {
            return;
        }
        MonitoredGroup group = connection.instance.group;
        if (!connection.deliver(reply)) {
            List<String> push = reply.texts();
            if (push.size() == 3 && push.get(1).equals(Hello.CHANNEL)) {
                onHello(push.getLast());
            }
        } else if (group.failover != null || (group.primary.isDown() && connection.instance instanceof PeerSentinel)) {
            advance(group);
        }
        context.store.flush();
    }

    public void onClosed(InstanceConnection connection) {
        connection.closed();
    }

    /** Closes a connection that has carried an invalid reply, or has passed a limit. */
    public void onGarbled(InstanceConnection connection, String cause) {
        connection.instance.warnOnce(cause);
        connection.close();
    }

    /** Takes a message of the hello channel, from a server or straight from another sentinel. */
    public void onHello(String text) {
        Hello.parse(text).ifPresent(discovery::onHello);
        context.store.flush();
    }

    public void onResolved(String name, Optional<String> ip) {
        if (context.names.onResolved(name, ip)) {
            // The name may belong to a replica that was skipped while it had no address, so ask for INFO again.
            context.groups.values().forEach(group -> group.primary.wantReport());
        }
    }

    public void onStored(boolean succeeded) {
        context.store.onWritten(succeeded);
        advanceAll();
    }

    /** The status of a script that a signal ended is 128 plus the signal's number. */
    public void onScriptEnded(ScriptCall run, int status) {
        context.scripts.onEnded(run, status);
    }

    /** Runs the action once the present state is on disk, or has failed to get there. */
    public void whenStored(Consumer<Boolean> action) {
        context.store.whenStored(action);
    }

    private void advanceAll() {
        context.groups.values().forEach(this::advance);
        context.store.flush();
    }

    private void advance(MonitoredGroup group) {
        if (!context.tilt.isOn()) {
            detector.check(group);
            election.startIfDue(group);
            if (group.failover != null) {
                group.failover.advance();
            }
            election.askPeers(group);
            configFixer.run(group);
        }
        group.forEachInstance(probes::run);
    }
}
