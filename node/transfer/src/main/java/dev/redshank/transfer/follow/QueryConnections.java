package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.net.ServerInfo;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Keeps connections open for repeated queries to the same servers. */
final class QueryConnections implements AutoCloseable {
    @FunctionalInterface
    interface Query<T> {
        T ask(RespConnection link) throws IOException;
    }

    private static final int MAX_LINKS = 1024;

    private final ServerConnector endpoint;
    private final Map<ServerAddress, RespConnection> links = new HashMap<>();

    QueryConnections(ServerConnector endpoint) {
        this.endpoint = endpoint;
    }

    <T> T ask(ServerAddress node, Query<T> query) throws IOException {
        if (links.size() > MAX_LINKS) {
            close();
        }
        RespConnection link = links.get(node);
        if (link == null) {
            link = endpoint.openForQueries(node);
            links.put(node, link);
        }
        try {
            return query.ask(link);
        } catch (IOException e) {
            links.remove(node);
            link.close();
            throw e;
        }
    }

    ServerInfo replication(ServerAddress node) throws IOException {
        return ask(node, link -> link.info("replication"));
    }

    @Override
    public void close() {
        links.values().forEach(RespConnection::close);
        links.clear();
    }
}
