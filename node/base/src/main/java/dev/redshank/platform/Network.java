package dev.redshank.platform;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Opens links. */
public interface Network {
    /** A port that is being listened on. */
    interface Listener {
        void close();
    }

    /** What a port is for, which decides whether its connections use TLS. */
    enum Service {
        PLAIN,
        TLS,
        /** A further port for clients; TLS under {@code tls-cluster}. */
        EXTRA,
        /** TLS under {@code tls-cluster}, and then always with a certificate from the peer. */
        BUS
    }

    /** The system interface in use, for INFO. */
    String name();

    /** Gives INFO's fields about the certificates in use, if TLS is on. */
    default void describeTls(BiConsumer<String, Object> field, long unixSeconds) {}

    /** Looks up a host name and returns one of its IP addresses. It blocks, so it belongs off the data thread. */
    String resolve(String hostName) throws IOException;

    /** Chooses between the addresses of a name that has both kinds. Without this, IPv4 is preferred. */
    default void preferIpv6When(BooleanSupplier condition) {}

    /**
     * Starts to connect to another node, with TLS under {@code tls-cluster}. A name is looked up off the data thread.
     * Nothing may be sent before {@code connected}.
     */
    Link dial(Endpoint target, long timeoutMs, LinkHandler handler);

    /** As {@link #dial}, but with TLS under {@code tls-replication}. */
    Link dialPrimary(Endpoint target, long timeoutMs, LinkHandler handler);

    /**
     * Listens on each address, written as in the {@code bind} directive: {@code *} and {@code ::*} are wildcards, and
     * a leading dash marks one that this host may lack.
     */
    Listener listen(List<String> addresses, int port, Service service, Function<Link, LinkHandler> acceptor)
            throws IOException;

    Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException;
}
