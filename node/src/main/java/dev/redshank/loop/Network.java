package dev.redshank.loop;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Opens links. */
public interface Network {
    /** A port that is being listened on. */
    interface Listener {
        void close();
    }

    /** The system interface in use, for INFO. */
    String name();

    /** Starts to connect; a name is looked up off the data thread. Nothing may be sent before {@code connected}. */
    Link dial(Endpoint target, long timeoutMs, LinkHandler handler);

    /**
     * Listens on each address, written as in the {@code bind} directive: {@code *} and {@code ::*} are wildcards, and
     * a leading dash marks one that this host may lack.
     */
    Listener listen(List<String> addresses, int port, Function<Link, LinkHandler> acceptor) throws IOException;

    Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException;
}
