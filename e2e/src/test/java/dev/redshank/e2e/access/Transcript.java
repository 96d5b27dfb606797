package dev.redshank.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Plays a conversation of several connections to our node and to a real server, and compares all that they say. */
final class Transcript {
    private static final String MARKER = "end-of-step";

    private final Server server;
    private final Map<String, Wire> connections = new LinkedHashMap<>();
    private final Map<String, String> ids = new LinkedHashMap<>();

    private Transcript(Server server) {
        this.server = server;
    }

    /** Each line is a connection's name and, unless it only listens, a command. {@code {a}} is the id of connection a. */
    static void assertSame(Server ours, Server peer, String script) {
        assertThat(new Transcript(ours).play(script)).isEqualTo(new Transcript(peer).play(script));
    }

    private String play(String script) {
        try {
            return script.lines().map(line -> line + " => " + step(line)).collect(Collectors.joining("\n"));
        } finally {
            connections.values().forEach(Wire::close);
        }
    }

    private String step(String line) {
        List<String> words = List.of(line.split(" ", -1));
        Wire wire = connections.computeIfAbsent(words.getFirst(), this::connect);
        if (words.size() > 1) {
            wire.send(words.stream()
                    .skip(1)
                    .map(word -> ids.getOrDefault(word, word))
                    .toArray());
        }
        // A command may have any number of replies.
        wire.send("PING", MARKER);
        List<String> replies = new ArrayList<>();
        for (Reply reply = wire.read(); !reply.toString().contains(MARKER); reply = wire.read()) {
            replies.add(words.contains("HELLO") ? "hello" : reply.toString());
        }
        return replies.toString();
    }

    private Wire connect(String name) {
        Wire wire = server.connect();
        ids.put("{" + name + "}", wire.call("CLIENT", "ID").text());
        return wire;
    }
}
