package dev.redshank.server.net;

import dev.redshank.platform.Network;
import io.netty.channel.socket.SocketProtocolFamily;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Listens on the addresses of a {@code bind} directive. See {@link Network#listen} for their syntax. */
final class BindAddresses {
    private static final String BOTH_FAMILIES = "::*";

    /** Opens one listening socket. */
    interface Binder {
        Network.Listener bind(SocketProtocolFamily family, InetSocketAddress address) throws IOException;
    }

    private BindAddresses() {}

    /** The label follows the port in an error. */
    static Network.Listener listen(List<String> addresses, int port, String label, Binder binder) throws IOException {
        List<Network.Listener> bound = new ArrayList<>();
        Network.Listener all = () -> bound.forEach(Network.Listener::close);
        for (String address : withoutCoveredAddresses(addresses)) {
            try {
                bound.add(bind(address.replaceFirst("^-", ""), port, binder));
            } catch (IOException | RuntimeException e) {
                String cause = String.valueOf(e.getMessage()).replaceFirst(".*failed[^:]*: ", "");
                if (address.equals(BOTH_FAMILIES) && !cause.contains("in use")) {
                    return listen(List.of("*"), port, label, binder);
                }
                if (!address.startsWith("-") || cause.contains("in use")) {
                    all.close();
                    throw new IOException("cannot listen on " + address + " port " + port + label + ": " + cause, e);
                }
            }
        }
        return all;
    }

    /** Netty's IPv6 wildcard takes IPv4 connections as well, so it cannot be bound beside the IPv4 one. */
    private static List<String> withoutCoveredAddresses(List<String> addresses) {
        Set<String> plain = addresses.stream()
                .map(address -> address.replaceFirst("^-", ""))
                .collect(Collectors.toSet());
        boolean both =
                (plain.contains("*") || plain.contains("0.0.0.0")) && (plain.contains("::*") || plain.contains("::"));
        return both ? List.of(BOTH_FAMILIES) : addresses;
    }

    private static Network.Listener bind(String address, int port, Binder binder) throws IOException {
        InetAddress ip =
                Resolver.lookUp(address.equals("*") ? "0.0.0.0" : address.equals("::*") ? "::" : address, false);
        SocketProtocolFamily family =
                ip instanceof Inet6Address ? SocketProtocolFamily.INET6 : SocketProtocolFamily.INET;
        return binder.bind(family, new InetSocketAddress(ip, port));
    }
}
