package dev.redshank.sentinel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A monitored primary with its replicas, and the other sentinels that watch them. */
final class MonitoredGroup {
    static final int MAX_GROUPS = 4096;
    static final int MAX_REPLICAS = 1024;
    static final int MAX_PEERS = 256;
    static final String NAME_RULE = "a master name has 1 to 512 characters, and no spaces, commas or quotes";
    private static final Pattern NAME = Pattern.compile("[^\\x00-\\x20\\x7f,'\"]{1,512}");

    final String name;
    final GroupOptions options;
    final List<ServerInstance> replicas = new ArrayList<>();
    final List<PeerSentinel> peers = new ArrayList<>();
    ServerInstance primary;

    /** The epoch of the failover that chose the primary. Among sentinels the highest wins. */
    long configEpoch;

    Vote vote = Vote.NONE;

    /** Since when this sentinel's vote has been with its present candidate. */
    long backingSinceMs = Timing.NEVER;

    /** Since when a quorum has agreed that the primary is down, or NEVER. */
    long objectivelyDownSinceMs = Timing.NEVER;

    /**
     * When this sentinel last began a failover or voted for another's. It begins none for two failover timeouts after
     * that.
     */
    long lastAttemptAtMs = Timing.NEVER;

    /** A random time before which this sentinel starts no election, so that two candidates seldom start together. */
    long electionAtMs = Timing.NEVER;

    int splitElections;

    @Nullable
    SentinelFailover failover;

    private final SentinelContext context;

    MonitoredGroup(SentinelContext context, String name, InstanceAddress address) {
        this.context = context;
        this.name = name;
        options = new GroupOptions(context);
        primary = new ServerInstance(context, this, address, true);
    }

    static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    boolean isObjectivelyDown() {
        return objectivelyDownSinceMs != Timing.NEVER;
    }

    /**
     * The server that goes with the config epoch. While replicas are being reconfigured, that is the promoted replica.
     */
    ServerInstance announcedPrimary() {
        return failover == null ? primary : failover.promoted().orElse(primary);
    }

    int majority() {
        return (peers.size() + 1) / 2 + 1;
    }

    long pingPeriodMs() {
        return Math.min(options.downAfterMs, context.ms(Timing.PING_PERIOD));
    }

    void forEachInstance(Consumer<Instance> action) {
        action.accept(primary);
        replicas.forEach(action);
        peers.forEach(action);
    }

    /** The primary or the replica at this address. */
    Optional<ServerInstance> serverAt(InstanceAddress address) {
        return Stream.concat(Stream.of(primary), replicas.stream())
                .filter(server -> context.names.same(server.address, address))
                .findFirst();
    }

    ServerInstance addReplica(InstanceAddress address) {
        ServerInstance replica = new ServerInstance(context, this, address, false);
        replicas.add(replica);
        return replica;
    }

    PeerSentinel addPeer(InstanceAddress address, String id) {
        PeerSentinel peer = new PeerSentinel(context, this, address, id);
        peers.add(peer);
        return peer;
    }

    void remove(PeerSentinel peer) {
        peer.disconnect();
        peers.remove(peer);
    }

    /** Takes the server at this address as the primary, and the old primary as one of its replicas. */
    void switchTo(InstanceAddress address) {
        ServerInstance old = primary;
        ServerInstance next = serverAt(address).orElseGet(() -> new ServerInstance(context, this, address, true));
        forgetFailure();
        if (next.equals(old)) {
            return;
        }
        context.events.warn(
                "+switch-master",
                this,
                name + " " + context.events.text(old.address) + " " + context.events.text(address));
        replicas.remove(next);
        if (replicas.size() == MAX_REPLICAS) {
            replicas.removeFirst().disconnect();
        }
        replicas.add(old);
        primary = next;
        primary.resetTimers();
        for (ServerInstance replica : replicas) {
            replica.resetTimers();
            context.events.notice("+slave", replica);
        }
        announceSoon();
        context.store.changed();
    }

    /** Forgets the replicas, the other sentinels and any failover. The vote stays, or it could be cast twice. */
    void reset() {
        switchTo(announcedPrimary().address);
        forEachInstance(Instance::disconnect);
        replicas.clear();
        peers.clear();
        primary = new ServerInstance(context, this, primary.address, true);
        context.store.changed();
    }

    void announceSoon() {
        forEachInstance(instance -> instance.helloSentAtMs = Timing.NEVER);
    }

    private void forgetFailure() {
        failover = null;
        objectivelyDownSinceMs = Timing.NEVER;
        lastAttemptAtMs = Timing.NEVER;
        electionAtMs = Timing.NEVER;
        splitElections = 0;
        peers.forEach(peer -> peer.agreedAtMs = Timing.NEVER);
    }
}
