package dev.redshank.sentinel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A monitored primary with its replicas, and the other sentinels that watch them. */
final class Group {
    static final int MAX_GROUPS = 4096;
    static final int MAX_REPLICAS = 1024;
    static final int MAX_PEERS = 256;
    static final String NAME_RULE = "a master name has 1 to 512 characters, and no spaces, commas or quotes";
    private static final Pattern NAME = Pattern.compile("[^\\x00-\\x20\\x7f,'\"]{1,512}");

    final String name;
    final GroupOptions options;
    final List<Server> replicas = new ArrayList<>();
    final List<Peer> peers = new ArrayList<>();
    Server primary;

    /** The epoch of the failover that chose the primary. Among sentinels the highest wins. */
    long configEpoch;

    Vote vote = Vote.NONE;

    /** Since when the vote has been with its present holder. */
    long backingSinceMs = Timing.NEVER;

    /** Since when a quorum has agreed that the primary is down, or NEVER. */
    long objectivelyDownSinceMs = Timing.NEVER;

    /** When this sentinel last began a failover or voted for another's. It begins none for two timeouts after that. */
    long lastAttemptAtMs = Timing.NEVER;

    /** A random moment before which it does not stand, so that candidates seldom meet. */
    long standAtMs = Timing.NEVER;

    int splitElections;

    @Nullable
    Failover failover;

    private final Context context;

    Group(Context context, String name, Address address) {
        this.context = context;
        this.name = name;
        options = new GroupOptions(context);
        primary = new Server(context, this, address, true);
    }

    static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    boolean isObjectivelyDown() {
        return objectivelyDownSinceMs != Timing.NEVER;
    }

    /** The server that goes with the config epoch: a promoted replica, while the others are still being repointed. */
    Server announcedPrimary() {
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
    Optional<Server> serverAt(Address address) {
        return Stream.concat(Stream.of(primary), replicas.stream())
                .filter(server -> context.names.same(server.address, address))
                .findFirst();
    }

    Server addReplica(Address address) {
        Server replica = new Server(context, this, address, false);
        replicas.add(replica);
        return replica;
    }

    Peer addPeer(Address address, String id) {
        Peer peer = new Peer(context, this, address, id);
        peers.add(peer);
        return peer;
    }

    void remove(Peer peer) {
        peer.disconnect();
        peers.remove(peer);
    }

    /** Takes the server at this address as the primary, and the old primary as one of its replicas. */
    void switchTo(Address address) {
        Server old = primary;
        Server next = serverAt(address).orElseGet(() -> new Server(context, this, address, true));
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
        primary.startAfresh();
        for (Server replica : replicas) {
            replica.startAfresh();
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
        primary = new Server(context, this, primary.address, true);
        context.store.changed();
    }

    void announceSoon() {
        forEachInstance(instance -> instance.helloSentAtMs = Timing.NEVER);
    }

    private void forgetFailure() {
        failover = null;
        objectivelyDownSinceMs = Timing.NEVER;
        lastAttemptAtMs = Timing.NEVER;
        standAtMs = Timing.NEVER;
        splitElections = 0;
        peers.forEach(peer -> peer.agreedAtMs = Timing.NEVER);
    }
}
