package dev.redshank.cluster.topology;

/** Where a node serves clients and the bus. The IP is empty while it is unknown. */
public record NodeAddress(String ip, int port, int busPort) {
    public static final NodeAddress UNKNOWN = new NodeAddress("", 0, 0);

    /** The bus listens this far above the client port unless it is configured. */
    public static final int BUS_PORT_OFFSET = 10_000;

    public static final int MAX_PORT = 65_535;

    public boolean isKnown() {
        return !ip.isEmpty();
    }

    public NodeAddress withIp(String newIp) {
        return new NodeAddress(newIp, port, busPort);
    }

    @Override
    public String toString() {
        return ip + ":" + port + "@" + busPort;
    }
}
