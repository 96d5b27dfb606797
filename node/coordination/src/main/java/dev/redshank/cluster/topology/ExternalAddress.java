package dev.redshank.cluster.topology;

import java.net.Inet6Address;
import java.util.Optional;

/** Where clients outside the cluster's network reach a node: a name or an IP address, and a port. */
public record ExternalAddress(String host, int port) {
    /** Reads {@code host:port} or {@code [IPv6]:port}. */
    public static Optional<ExternalAddress> parse(String text) {
        int colon = text.lastIndexOf(':');
        String digits = text.substring(colon + 1);
        int port = colon > 0 && digits.matches("\\d{1,5}") ? Integer.parseInt(digits) : 0;
        if (port == 0 || port > NodeAddress.MAX_PORT) {
            return Optional.empty();
        }
        String host = text.substring(0, colon);
        if (isBracketedIpv6(host)) {
            return Optional.of(new ExternalAddress(host.substring(1, colon - 1), port));
        }
        return NodeNames.isHostname(host) ? Optional.of(new ExternalAddress(host, port)) : Optional.empty();
    }

    private static boolean isBracketedIpv6(String host) {
        try {
            return host.matches("\\[[0-9a-fA-F:.]{2,45}]") && Inet6Address.ofLiteral(host) != null;
        } catch (IllegalArgumentException _) {
            return false;
        }
    }

    /** The form that {@link #parse} reads. */
    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
