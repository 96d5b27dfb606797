package dev.redshank.command.cluster.io;

import static java.util.Objects.requireNonNull;

import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.bus.PacketFramer;
import dev.redshank.cluster.core.ClusterClock;
import dev.redshank.cluster.core.Environment;
import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.log.Log;
import dev.redshank.loop.CloseCause;
import dev.redshank.loop.Endpoint;
import dev.redshank.loop.Link;
import dev.redshank.loop.LinkHandler;
import dev.redshank.loop.Network;
import dev.redshank.memory.Slice;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The sockets of the cluster bus: it frames, decodes and encodes, and closes links that misbehave. */
public final class BusTransport {
    private static final int MAX_LINKS = 3 * Topology.MAX_MEMBERS;
    private static final int MAX_QUEUED_EVENTS = 256;
    private static final long MIN_STRANGER_IDLE_MS = 10_000;

    private final Network network;
    private final ProtocolSettings settings;
    private final ClusterClock clock;
    private final Log log;
    private final ClusterDriver driver;
    private final Map<BusLink, Connection> connections = new LinkedHashMap<>();
    private long overflows;

    BusTransport(Network network, Environment environment, ClusterDriver driver) {
        this.network = network;
        this.settings = environment.settings();
        this.clock = environment.clock();
        this.log = environment.log();
        this.driver = driver;
    }

    /** Closes a link that cannot be served. */
    public static LinkHandler turnAway(Link socket) {
        socket.close();
        return LinkHandler.DEAF;
    }

    public LinkHandler accept(Link socket) {
        if (connections.size() >= MAX_LINKS) {
            log.warning("Refusing a bus link from " + socket.remote() + ": the limit is " + MAX_LINKS);
            return turnAway(socket);
        }
        Connection connection = new Connection(driver.protocol()
                .onAccepted(socket.local().host(), socket.remote().host()));
        connection.socket = socket;
        connections.put(connection.link, connection);
        return connection;
    }

    void dial(BusLink link, NodeAddress address) {
        Connection connection = new Connection(link);
        connections.put(link, connection);
        connection.socket =
                network.dial(new Endpoint(address.ip(), address.busPort()), settings.nodeTimeoutMs(), connection);
    }

    void send(BusLink link, Message message) {
        Connection connection = connections.get(link);
        if (connection == null) {
            return;
        }
        connection.overflowed |= connection.socket().unsentBytes() > settings.sendBufferLimit();
        if (!connection.overflowed) {
            connection.socket().send(MessageEncoder.encode(message));
        }
    }

    void close(BusLink link) {
        Connection connection = connections.remove(link);
        if (connection != null) {
            connection.socket().close();
        }
    }

    /** Closes links whose peers do not read, and those of strangers that have gone quiet. */
    void sweep() {
        long idleLimitMs = Math.max(MIN_STRANGER_IDLE_MS, 2 * settings.nodeTimeoutMs());
        for (Connection connection : List.copyOf(connections.values())) {
            if (connection.overflowed) {
                overflows++;
                connection.abandon("its send buffer is over cluster-link-sendbuf-limit");
            } else if (connection.link.peer() == null && clock.nowMs() - connection.heardAtMs > idleLimitMs) {
                connection.abandon("no member has spoken on it");
            }
        }
    }

    public long overflows() {
        return overflows;
    }

    public long unsentBytes(BusLink link) {
        Connection connection = connections.get(link);
        return connection == null ? 0 : connection.socket().unsentBytes();
    }

    private final class Connection implements LinkHandler {
        private final BusLink link;
        private final PacketFramer framer = new PacketFramer();
        private @Nullable Link socket;
        private boolean overflowed;
        private int queuedEvents;
        private long heardAtMs = clock.nowMs();

        Connection(BusLink link) {
            this.link = link;
        }

        Link socket() {
            return requireNonNull(socket);
        }

        @Override
        public void connected() {
            String localIp = socket().local().host();
            String remoteIp = socket().remote().host();
            report(protocol -> protocol.onConnected(link, localIp, remoteIp));
        }

        @Override
        public void received(Slice bytes) {
            ByteBuffer input = bytes.asByteBuffer();
            try {
                while (input.hasRemaining()) {
                    ByteBuffer packet = framer.next(input, link.peer() != null, 0);
                    Message message = packet == null ? null : MessageDecoder.decode(packet);
                    if (message != null) {
                        heardAtMs = clock.nowMs();
                        report(protocol -> protocol.onMessage(link, message));
                    }
                }
            } catch (MalformedMessageException e) {
                abandon(String.valueOf(e.getMessage()));
            }
        }

        @Override
        public void closed(CloseCause cause) {
            log.debug("Bus link with " + socket().remote() + " closed: " + cause.description());
            connections.remove(link);
            report(protocol -> protocol.onClosed(link, cause.refused()));
        }

        void abandon(String reason) {
            log.warning("Closing the bus link with " + socket().remote() + ": " + reason);
            close(link);
            report(protocol -> protocol.onClosed(link, false));
        }

        /** Sockets are also polled in the middle of long commands, when the node's role must not change. */
        private void report(Consumer<ClusterProtocol> event) {
            if (++queuedEvents == MAX_QUEUED_EVENTS) {
                socket().pauseReading(true);
            }
            driver.inputSoon(protocol -> {
                if (queuedEvents-- == MAX_QUEUED_EVENTS && connections.containsKey(link)) {
                    socket().pauseReading(false);
                }
                event.accept(protocol);
            });
        }
    }
}
