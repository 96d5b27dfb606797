package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Endpoint;
import dev.redshank.transfer.net.Link;
import dev.redshank.transfer.net.ServerInfo;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Keeps connections open for repeated queries to the same servers. */
final class Questions implements AutoCloseable {
    @FunctionalInterface
    interface Question<T> {
        T ask(Link link) throws IOException;
    }

    private static final int MAX_LINKS = 1024;

    private final Endpoint endpoint;
    private final Map<Address, Link> links = new HashMap<>();

    Questions(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    <T> T ask(Address node, Question<T> question) throws IOException {
        if (links.size() > MAX_LINKS) {
            close();
        }
        Link link = links.get(node);
        if (link == null) {
            link = endpoint.openForQuestions(node);
            links.put(node, link);
        }
        try {
            return question.ask(link);
        } catch (IOException e) {
            links.remove(node);
            link.close();
            throw e;
        }
    }

    ServerInfo replication(Address node) throws IOException {
        return ask(node, link -> link.info("replication"));
    }

    @Override
    public void close() {
        links.values().forEach(Link::close);
        links.clear();
    }
}
