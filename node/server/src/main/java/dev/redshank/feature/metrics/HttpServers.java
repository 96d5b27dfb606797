package dev.redshank.feature.metrics;

import dev.redshank.platform.Network;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Opens the HTTP port. It is served on another thread, so that it can report on a data thread that stands still. */
public interface HttpServers {
    /** Gives the page at a path. It is called on the HTTP thread, and must not block. */
    interface Pages {
        CompletableFuture<Response> get(String path);
    }

    /** Addresses are written as in the {@code bind} directive. */
    Network.Listener listen(List<String> addresses, int port, Pages pages) throws IOException;
}
