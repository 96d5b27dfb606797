package dev.redshank.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Servers that end together. */
final class Fleet implements AutoCloseable {
    private final List<Server> servers = new ArrayList<>();

    Server add(Server server) {
        servers.add(server);
        return server;
    }

    @Override
    public void close() throws IOException {
        for (Server server : servers) {
            server.close();
        }
    }
}
