package dev.redshank.server.net;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.util.stream.Stream;

/** Looks up names. It blocks. */
final class Resolver {
    static {
        // A name is looked up because its node may have moved, and the JDK would repeat an old answer for 30 seconds.
        Security.setProperty("networkaddress.cache.ttl", "1");
        Security.setProperty("networkaddress.cache.negative.ttl", "1");
    }

    private Resolver() {}

    /** The name's first address of the preferred family, or else its first. */
    static InetAddress lookUp(String name, boolean preferIpv6) throws UnknownHostException {
        InetAddress[] all = InetAddress.getAllByName(name);
        return Stream.of(all)
                .filter(address -> address instanceof Inet6Address == preferIpv6)
                .findFirst()
                .orElse(all[0]);
    }
}
