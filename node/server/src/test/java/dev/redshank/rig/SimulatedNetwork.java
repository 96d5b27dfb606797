package dev.redshank.rig;

import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import dev.redshank.rig.NetworkFaults.Traffic;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import java.util.zip.CRC32;

/** The addresses of a rig's hosts, and the connections between them. */
final class SimulatedNetwork {
    static final String LOOPBACK = "127.0.0.1";

    private static final int FIRST_EPHEMERAL_PORT = 40_000;
    private static final int EPHEMERAL_PORTS = 20_000;
    private static final int BUS_TYPE_INDEX = 13;

    private record Listening(Host host, Network.Service service, Function<Link, LinkHandler> acceptor) {}

    final Allocator allocator = new SlabAllocator();
    final CRC32 traffic = new CRC32();
    final Host clients = new Host(null);
    final NetworkFaults faults;
    BiConsumer<RigNode, ByteBuffer> sendListener;
    final Map<String, String> ipsByName = new HashMap<>(Map.of("localhost", LOOPBACK));
    BiConsumer<RigNode, Message> busListener;
    BiConsumer<RigNode, Message> heartbeatListener;

    private final LongSupplier nanos;
    private final List<Host> hosts = new ArrayList<>(List.of(clients));
    private final Map<Endpoint, Listening> listeners = new HashMap<>();

    /** The last host to listen at each address, which still answers there after its process has ended. */
    private final Map<Endpoint, Host> owners = new HashMap<>();

    private int dialled;

    SimulatedNetwork(LongSupplier nanos, RandomGenerator random) {
        this.nanos = nanos;
        this.faults = new NetworkFaults(this, random);
    }

    long nanos() {
        return nanos.getAsLong();
    }

    Host addHost(RigNode node) {
        hosts.add(new Host(node));
        return hosts.getLast();
    }

    /** The network as one host sees it. */
    Network of(Host host) {
        return new Interface(host);
    }

    void wakeAll() {
        hosts.forEach(Host::wakeAll);
    }

    SimulatedLink dial(Host host, String fromIp, Endpoint target, Traffic kind, LinkHandler handler) {
        Endpoint local = new Endpoint(fromIp, FIRST_EPHEMERAL_PORT + dialled++ % EPHEMERAL_PORTS);
        SimulatedLink link = new SimulatedLink(this, host, local, target, kind);
        link.handOver(handler);
        return link;
    }

    /** Accepts or refuses a dial. Returns false if it gets no answer. */
    boolean answer(SimulatedLink link) {
        String name = link.remote().host();
        Endpoint target =
                new Endpoint(ipsByName.getOrDefault(name, name), link.remote().port());
        Listening listening = listeners.get(target);
        Host callee = owners.get(target);
        Traffic kind = listening != null && listening.service() == Network.Service.BUS ? Traffic.BUS : link.traffic();
        if (callee != null && !faults.isRefused(link.host, callee)) {
            boolean hasMoved = !callee.ip.equals(target.host());
            if (hasMoved
                    || faults.isBlocked(link.host, callee, kind, 0)
                    || faults.isBlocked(callee, link.host, kind, 0)) {
                return false;
            }
            if (listening != null) {
                link.connectTo(
                        new SimulatedLink(this, callee, /* local= */ target, /* remote= */ link.local(), kind),
                        listening.acceptor());
                return true;
            }
        }
        link.fail(new CloseCause("Connection refused", CloseCause.Kind.REFUSED));
        return true;
    }

    /** Notes bytes that are being sent. Returns false if they are lost. */
    boolean carries(Host from, Host to, Traffic kind, ByteBuffer bytes) {
        if (sendListener != null && from.node != null && to.node != null) {
            sendListener.accept(from.node, bytes.duplicate());
        }
        traffic.update(bytes.duplicate());
        traffic.update((int) nanos());
        if (kind != Traffic.BUS || from.node == null || to.node == null) {
            return true;
        }
        BiConsumer<RigNode, Message> listener = isHeartbeat(bytes) ? heartbeatListener : busListener;
        Message message = listener != null || faults.dropsMessages() ? decode(bytes) : null;
        if (message != null && listener != null) {
            listener.accept(from.node, message);
        }
        return message == null || !faults.isDropped(from, to, message);
    }

    /** Ends one host's side of its connections with the other. */
    void endLinks(Host host, Host other, CloseCause.Kind how) {
        host.links.stream()
                .filter(link -> link.leadsTo(other))
                .forEach(link -> link.fail(new CloseCause("Connection reset by peer", how)));
    }

    /** The host's process has ended. */
    void shutDown(Host host) {
        listeners.values().removeIf(listening -> listening.host().equals(host));
        List.copyOf(host.links).forEach(SimulatedLink::close);
    }

    void close() {
        hosts.forEach(this::shutDown);
    }

    private static boolean isHeartbeat(ByteBuffer packet) {
        return packet.get(BUS_TYPE_INDEX) <= MessageType.MEET.ordinal();
    }

    private static Message decode(ByteBuffer packet) {
        try {
            return MessageDecoder.decode(packet);
        } catch (MalformedMessageException e) {
            throw new AssertionError("a node sent a malformed message", e);
        }
    }

    private final class Interface implements Network {
        private final Host host;

        Interface(Host host) {
            this.host = host;
        }

        @Override
        public String name() {
            return "simulated";
        }

        @Override
        public String resolve(String hostName) throws IOException {
            if (!ipsByName.containsKey(hostName) && !hostName.matches("[\\d.]+")) {
                throw new UnknownHostException(hostName);
            }
            return ipsByName.getOrDefault(hostName, hostName);
        }

        @Override
        public Link dial(Endpoint target, long timeoutMs, LinkHandler handler) {
            return dial(target, Traffic.OTHER, timeoutMs, handler);
        }

        @Override
        public Link dialPrimary(Endpoint target, long timeoutMs, LinkHandler handler) {
            return dial(target, Traffic.REPLICATION, timeoutMs, handler);
        }

        @Override
        public Listener listen(List<String> addresses, int port, Service service, Function<Link, LinkHandler> acceptor)
                throws IOException {
            Endpoint address = new Endpoint(host.ip, port);
            if (listeners.putIfAbsent(address, new Listening(host, service, acceptor)) != null) {
                throw new IOException("cannot listen on port " + port + ": Address already in use");
            }
            owners.put(address, host);
            wakeAll();
            return () -> listeners.remove(address);
        }

        @Override
        public Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException {
            throw new IOException("the rig has no Unix sockets");
        }

        private Link dial(Endpoint target, Traffic kind, long timeoutMs, LinkHandler handler) {
            SimulatedLink link = SimulatedNetwork.this.dial(host, host.ip, target, kind, handler);
            link.dial(nanos(), timeoutMs > 0 ? nanos() + timeoutMs * 1_000_000 : Host.NEVER);
            return link;
        }
    }
}
