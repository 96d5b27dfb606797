package dev.redshank.simulation;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.random.RandomGenerator;

/** Appends to one list and reads its end, a command at a time, on whichever node it is sent to. It never blocks the rig. */
final class ListClient {
    private static final int MAX_PAUSE_MS = 60;
    private static final int REPLY_TIMEOUT_MS = 3000;
    private static final int ELEMENTS_READ_AGAIN = 5;
    private static final List<String> EXPECTED_ERRORS = List.of(
            "MOVED",
            "CLUSTERDOWN",
            "NOREPLICAS",
            "UNCERTAIN",
            "LOADING",
            "MASTERDOWN",
            "MISCONF",
            "UNBLOCKED",
            "READONLY",
            "TRYAGAIN");

    private sealed interface Request {}

    private record AllowReplicaReads() implements Request {}

    private record Append(String element) implements Request {}

    private record Read(int firstIndex) implements Request {}

    private final Rig rig;
    private final List<RigNode> nodes;
    private final ObservedLists observed;
    private final RandomGenerator random;
    private final String name;
    private final String key;
    private final boolean writes;
    private RigClient connection;
    private Request pending;
    private long dueMs;
    private int appendsSent;
    private int appendsAcknowledged;

    ListClient(
            Rig rig,
            List<RigNode> nodes,
            ObservedLists observed,
            RandomGenerator random,
            String name,
            String key,
            boolean writes) {
        this.rig = rig;
        this.nodes = nodes;
        this.observed = observed;
        this.random = random;
        this.name = name;
        this.key = key;
        this.writes = writes;
    }

    int appendsAcknowledged() {
        return appendsAcknowledged;
    }

    void poll() {
        if (pending == null) {
            if (rig.unixMs() >= dueMs) {
                sendNext();
            }
        } else if (connection.hasReply()) {
            Request answered = pending;
            pause();
            handle(answered, connection.receive());
        } else if (connection.isClosed() || rig.unixMs() >= dueMs) {
            pause();
            disconnect();
        }
    }

    void disconnect() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
        pending = null;
    }

    private void sendNext() {
        if (connection == null || connection.isClosed() || random.nextInt(100) == 0) {
            connectTo(nodes.get(random.nextInt(nodes.size())));
        } else if (writes && random.nextInt(4) > 0) {
            String element = name + "-" + appendsSent++;
            send(new Append(element), "RPUSH " + key + " " + element);
        } else {
            int firstIndex = Math.max(0, observed.length(key) - ELEMENTS_READ_AGAIN);
            send(new Read(firstIndex), "LRANGE " + key + " " + firstIndex + " -1");
        }
    }

    private void connectTo(RigNode node) {
        disconnect();
        if (node.isRunning()) {
            connection = node.connect();
            send(new AllowReplicaReads(), "READONLY");
        }
    }

    private void send(Request request, String command) {
        pending = request;
        dueMs = rig.unixMs() + REPLY_TIMEOUT_MS;
        connection.send(command);
    }

    private void pause() {
        pending = null;
        dueMs = rig.unixMs() + random.nextInt(MAX_PAUSE_MS);
    }

    private void handle(Request request, Object reply) {
        if (reply instanceof ErrorLine(String error)) {
            handleError(error);
            return;
        }
        switch (request) {
            case AllowReplicaReads _ -> {}
            case Append(String element) -> {
                observed.observe(key, ((Long) reply).intValue() - 1, List.of(element));
                appendsAcknowledged++;
            }
            case Read(int firstIndex) -> observed.observe(key, firstIndex, (List<?>) reply);
        }
    }

    private void handleError(String error) {
        if (EXPECTED_ERRORS.stream().noneMatch(error::startsWith)) {
            throw new AssertionError("a client of " + key + " got " + error);
        }
        disconnect();
        nodes.stream()
                .filter(node -> error.startsWith("MOVED") && error.endsWith(":" + node.port()))
                .forEach(this::connectTo);
    }
}
