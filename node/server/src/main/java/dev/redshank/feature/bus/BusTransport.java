package dev.redshank.feature.bus;

import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.proof.BusSecrets;
import dev.redshank.cluster.proof.BusTrust;
import dev.redshank.cluster.proof.Challenges;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.MemoryHeadroom;
import dev.redshank.log.Log;
import dev.redshank.log.Throttle;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The sockets of the cluster bus. It closes those that misbehave or do not prove the cluster secret. */
public final class BusTransport {
    private static final int MAX_LINKS = 3 * Topology.MAX_MEMBERS;

    /** Beyond this many unproved links the oldest is closed, so that idle strangers cannot keep members out. */
    private static final int MAX_PROVING_LINKS = 256;

    /** A link may queue this much even when memory is short, so that heartbeats get through. */
    private static final long MIN_UNSENT_BYTES = 1024 * 1024;

    private final Network network;
    private final MemoryHeadroom headroom;
    private final ReadBudget reads = new ReadBudget(HeapShare.LIMIT_BYTES);
    private final ProtocolSettings settings;
    private final ClusterClock clock;
    private final Log log;
    private final Throttle strangers;
    private final ClusterDriver driver;
    private final BusTrust trust = new BusTrust();
    private final Challenges challenges;
    private final Map<BusLink, BusConnection> connections = new LinkedHashMap<>();
    private final SequencedSet<BusConnection> proving = new LinkedHashSet<>();
    private final BusFaults faults = new BusFaults();
    private long overflows;

    BusTransport(
            Network network,
            MemoryHeadroom headroom,
            ProtocolEnvironment environment,
            ClusterDriver driver,
            RandomGenerator secureRandom) {
        this.challenges = new Challenges(secureRandom);
        this.network = network;
        this.headroom = headroom;
        this.settings = environment.settings();
        this.clock = environment.clock();
        this.log = environment.log();
        this.strangers = new Throttle(log);
        this.driver = driver;
    }

    /** Closes a link that cannot be served. */
    public static LinkHandler turnAway(Link socket) {
        socket.close();
        return LinkHandler.IGNORING;
    }

    public LinkHandler accept(Link socket) {
        if (connections.size() >= MAX_LINKS) {
            warn("Refusing a bus link from " + socket.remote() + ": the limit is " + MAX_LINKS, false);
            return turnAway(socket);
        }
        if (proving.size() == MAX_PROVING_LINKS) {
            proving.getFirst()
                    .abandon("it is the oldest of " + MAX_PROVING_LINKS + " that have not proved cluster-secret");
        }
        BusConnection connection = add(driver.protocol()
                .onAccepted(socket.local().host(), socket.remote().host()));
        connection.attach(socket);
        proving.add(connection);
        connection.connected();
        return connection;
    }

    /** Changes the secrets of a running node. Its peers get cluster-secret-grace to follow. */
    public void changeSecrets(BusSecrets secrets) {
        trust.change(secrets, topology().peers().stream().map(ClusterMember::id).toList(), nowMs());
        sweep();
    }

    /** The links that are trusted although they have not proved a secret that this node accepts. */
    public long unprovedLinks() {
        return connections.values().stream()
                .filter(connection -> connection.isTrusted() && !connection.isProved())
                .count();
    }

    public BusFaults faults() {
        return faults;
    }

    /** Breaks the chosen links, for DEBUG. */
    public void breakLinks(Predicate<BusLink> chosen) {
        List.copyOf(connections.values()).stream()
                .filter(connection -> chosen.test(connection.link()))
                .forEach(connection -> connection.abandon("DEBUG asked for it"));
    }

    public long overflows() {
        return overflows;
    }

    public long unsentBytes(BusLink link) {
        BusConnection connection = connections.get(link);
        return connection == null ? 0 : connection.socket().unsentBytes();
    }

    void start(BusSecrets secrets) {
        trust.change(secrets, List.of(), nowMs());
    }

    void dial(BusLink link, NodeAddress address) {
        if (faults.refusesToDial) {
            inputSoon(protocol -> protocol.onClosed(link, LinkEnd.BROKEN));
            return;
        }
        BusConnection connection = add(link);
        connection.attach(
                network.dial(new Endpoint(address.ip(), address.busPort()), settings.nodeTimeoutMs(), connection));
    }

    void send(BusLink link, Message message) {
        BusConnection connection = connections.get(link);
        if (connection != null) {
            connection.send(message);
        }
    }

    void close(BusLink link) {
        BusConnection connection = connections.get(link);
        if (connection != null) {
            connection.close("this node gave it up");
        }
    }

    void sweep() {
        for (NodeId late : trust.advance(this::needsNoExcuse, nowMs())) {
            log.warning(
                    "Node " + late + " has not proved the new cluster-secret in time, and is shut out until it does");
        }
        for (BusConnection connection : List.copyOf(connections.values())) {
            overflows += connection.hasOverflowed() ? 1 : 0;
            connection.review(topology().isTlsFirst(), settings.nodeTimeoutMs());
        }
    }

    boolean mayQueue(long unsentBytes) {
        return unsentBytes <= settings.sendBufferLimit()
                && (unsentBytes <= MIN_UNSENT_BYTES || headroom.hasRoomFor(unsentBytes));
    }

    void admitted(BusConnection connection) {
        proving.remove(connection);
    }

    void forget(BusConnection connection) {
        proving.remove(connection);
        connections.remove(connection.link());
    }

    void inputSoon(Consumer<ClusterProtocol> input) {
        driver.inputSoon(input);
    }

    long nowMs() {
        return clock.nowMs();
    }

    void warn(String message, boolean aboutMember) {
        if (aboutMember) {
            log.warning(message);
        } else {
            strangers.warning(nowMs(), message);
        }
    }

    void debug(String message) {
        log.debug(message);
    }

    private BusConnection add(BusLink link) {
        BusConnection connection = new BusConnection(this, link, trust, challenges, reads);
        connections.put(link, connection);
        return connection;
    }

    private boolean needsNoExcuse(NodeId id) {
        ClusterMember member = topology().find(id);
        return member == null || (isProved(member.contact().outbound) && isProved(member.contact().inbound));
    }

    private boolean isProved(@Nullable BusLink link) {
        BusConnection connection = connections.get(link);
        return connection != null && connection.isProved();
    }

    private Topology topology() {
        return driver.protocol().topology();
    }
}
