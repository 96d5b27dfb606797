package dev.redshank.rig;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.zip.CRC32;

/** The links between a rig's hosts. A host is known by its node's client port, and all have the address 127.0.0.1. */
final class SimulatedNetwork {
    /** The host of the tests' own clients, which no partition cuts off. */
    static final int CLIENTS = 0;

    static final String LOOPBACK = "127.0.0.1";

    private static final int BUS_PORT_OFFSET = 10_000;
    private static final int FIRST_EPHEMERAL_PORT = 40_000;
    private static final int EPHEMERAL_PORTS = 20_000;

    private record Port(int host, Function<Link, LinkHandler> acceptor) {}

    private record Direction(int from, int to) {}

    final Allocator allocator = new SlabAllocator();
    final CRC32 traffic = new CRC32();

    private final Map<Integer, Port> ports = new HashMap<>();
    private final List<SimulatedLink> links = new ArrayList<>();
    private final Set<Direction> blocked = new HashSet<>();
    private final Set<Integer> hostsWithoutBus = new HashSet<>();
    private int dialled;
    private boolean active;

    /** The network as one host sees it. */
    Network of(int host) {
        return new Interface(host);
    }

    void block(int from, int to) {
        blocked.add(new Direction(from, to));
    }

    void blockBus(int host) {
        hostsWithoutBus.add(host);
    }

    void reset(int one, int other) {
        links.stream()
                .filter(link -> link.joins(one, other) || link.joins(other, one))
                .forEach(SimulatedLink::reset);
    }

    void heal() {
        blocked.clear();
        hostsWithoutBus.clear();
    }

    /** Whether bytes are held back on a connection that was made to this port. */
    boolean isBlocked(int from, int to, int port) {
        boolean isBus = port == from + BUS_PORT_OFFSET || port == to + BUS_PORT_OFFSET;
        return (isBus && (hostsWithoutBus.contains(from) || hostsWithoutBus.contains(to)))
                || (!blocked.isEmpty() && from != to && blocked.contains(new Direction(from, to)));
    }

    void noteActivity() {
        active = true;
    }

    /** Whether any bytes have moved since the last call. */
    boolean takeActivity() {
        boolean wasActive = active;
        active = false;
        links.removeIf(SimulatedLink::isOver);
        return wasActive;
    }

    SimulatedLink dial(int host, String fromIp, Endpoint target, LinkHandler handler) {
        Endpoint local = new Endpoint(fromIp, FIRST_EPHEMERAL_PORT + dialled++ % EPHEMERAL_PORTS);
        Endpoint remote = new Endpoint(target.host().equals("localhost") ? LOOPBACK : target.host(), target.port());
        SimulatedLink link = new SimulatedLink(this, host, local, remote, allocator);
        link.handOver(handler);
        links.add(link);
        active = true;
        return link;
    }

    /** Connects the links that this host has dialled, and gives its handlers what has arrived. */
    void deliverTo(int host) {
        for (SimulatedLink link : links.toArray(SimulatedLink[]::new)) {
            if (link.host() == host && link.isDialling()) {
                connect(link);
            } else if (link.host() == host) {
                link.deliver();
            }
        }
    }

    /** The host's process has ended. */
    void shutDown(int host) {
        ports.values().removeIf(port -> port.host() == host);
        links.stream().filter(link -> link.host() == host).forEach(SimulatedLink::close);
    }

    void close() {
        links.forEach(SimulatedLink::close);
    }

    private void connect(SimulatedLink link) {
        Port port =
                link.remote().host().equals(LOOPBACK) ? ports.get(link.remote().port()) : null;
        if (port == null) {
            link.fail(new CloseCause("Connection refused", CloseCause.Kind.REFUSED));
        } else if (!isBlocked(link.host(), port.host(), link.remote().port())
                && !isBlocked(port.host(), link.host(), link.remote().port())) {
            SimulatedLink accepted = new SimulatedLink(
                    this, port.host(), /* local= */ link.remote(), /* remote= */ link.local(), allocator);
            link.connectTo(accepted);
            links.add(accepted);
            accepted.acceptWith(port.acceptor());
            link.announceConnected();
        }
    }

    private final class Interface implements Network {
        private final int host;

        Interface(int host) {
            this.host = host;
        }

        @Override
        public String name() {
            return "simulated";
        }

        @Override
        public String resolve(String hostName) throws IOException {
            if (!Set.of("localhost", LOOPBACK).contains(hostName)) {
                throw new UnknownHostException(hostName);
            }
            return LOOPBACK;
        }

        @Override
        public Link dial(Endpoint target, long timeoutMs, LinkHandler handler) {
            return SimulatedNetwork.this.dial(host, LOOPBACK, target, handler);
        }

        @Override
        public Link dialPrimary(Endpoint target, long timeoutMs, LinkHandler handler) {
            return dial(target, timeoutMs, handler);
        }

        @Override
        public Listener listen(List<String> addresses, int port, Service service, Function<Link, LinkHandler> acceptor)
                throws IOException {
            if (ports.putIfAbsent(port, new Port(host, acceptor)) != null) {
                throw new IOException("cannot listen on port " + port + ": Address already in use");
            }
            return () -> ports.remove(port);
        }

        @Override
        public Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException {
            throw new IOException("the rig has no Unix sockets");
        }
    }
}
