package dev.redshank.cluster.topology;

/**
 * Where a node serves clients and the bus. The IP is empty while it is unknown. As on the wire, {@code port} is the TLS
 * port if the bus uses TLS and the plain one if not; {@code otherPort} is the one of the other kind, or 0.
 */
public record NodeAddress(String ip, int port, int busPort, int otherPort) {
    public static final NodeAddress UNKNOWN = new NodeAddress("", 0, 0);

    /** The bus listens this far above the client port unless it is configured. */
    public static final int BUS_PORT_OFFSET = 10_000;

    public static final int MAX_PORT = 65_535;

    public NodeAddress(String ip, int port, int busPort) {
        this(ip, port, busPort, 0);
    }

    public boolean isKnown() {
        return !ip.isEmpty();
    }

    public NodeAddress withIp(String newIp) {
        return new NodeAddress(newIp, port, busPort, otherPort);
    }

    public NodeAddress withOtherPort(int newPort) {
        return new NodeAddress(ip, port, busPort, newPort);
    }

    /** This address with its two client ports swapped, if it has two. */
    public NodeAddress preferOtherPort() {
        return otherPort == 0 ? this : new NodeAddress(ip, otherPort, busPort, port);
    }

    @Override
    public String toString() {
        return ip + ":" + port + "@" + busPort;
    }
}
