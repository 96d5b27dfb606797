package dev.redshank.feature.metrics;

import dev.redshank.platform.Network;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** Opens the HTTP port. It runs on threads of its own, so that it can report on a data thread that stands still. */
public interface HttpServers {
    /** Addresses are written as in the {@code bind} directive. The function is given the path, on any thread. */
    Network.Listener listen(List<String> addresses, int port, Function<String, Response> pages) throws IOException;
}
