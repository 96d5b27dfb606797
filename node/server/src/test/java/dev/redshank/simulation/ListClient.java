package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/**
 * Uses one list over RESP, a command at a time, and follows redirections. Unless it reads from replicas, every reply
 * must show all that was committed before its command was sent.
 */
public final class ListClient {
    public enum Role {
        WRITER,
        READER,
        REPLICA_READER
    }

    private static final int REPLY_TIMEOUT_MS = 3000;
    private static final int ELEMENTS_READ_AGAIN = 5;
    private static final int MAX_TTL_MS = 3000;
    private static final Pattern EXPECTED_ERROR = Pattern.compile(
            "(MOVED|ASK|CLUSTERDOWN|NOREPLICAS|UNCERTAIN|LOADING|MASTERDOWN|MISCONF|UNBLOCKED|READONLY|TRYAGAIN|OOM) .*");

    private record Request(String command, Consumer<Object> onReply) {}

    private final Rig rig;
    private final Supplier<List<RigNode>> nodes;
    private final ObservedLists observed;
    private final Counters counters;
    private final RandomGenerator random;
    private final String key;
    private final Role role;
    private final String name;
    private final int maxPauseMs;
    private final Queue<Request> pending = new ArrayDeque<>();
    private RigClient connection;
    private long sentAtMs;
    private int appendsSent;
    private int appendsAcknowledged;
    private boolean isStopped;

    /** The client starts at once, and runs whenever the rig does. */
    public ListClient(
            Rig rig,
            Supplier<List<RigNode>> nodes,
            ObservedLists observed,
            Counters counters,
            RandomGenerator random,
            String key,
            Role role) {
        this.rig = rig;
        this.nodes = nodes;
        this.observed = observed;
        this.counters = counters;
        this.random = random;
        this.key = key;
        this.role = role;
        this.name = Integer.toString(random.nextInt(Integer.MAX_VALUE), Character.MAX_RADIX);
        this.maxPauseMs = pick(random, List.of(40, 150, 150, 400));
        pause();
        watchForSilence();
    }

    public int appendsAcknowledged() {
        return appendsAcknowledged;
    }

    public void stop() {
        isStopped = true;
        disconnect();
    }

    private void pause() {
        rig.after(random.nextInt(maxPauseMs), () -> {
            boolean movesOn = connection == null || (role == Role.REPLICA_READER && random.nextInt(20) == 0);
            send(movesOn ? pick(random, nodes.get()) : null, List.of(nextRequest()));
        });
    }

    private Request nextRequest() {
        int committed = role == Role.REPLICA_READER ? 0 : observed.length(key);
        int choice = role == Role.WRITER ? random.nextInt(8) : 0;
        if (choice == 0) {
            return read(committed);
        }
        if (choice == 1) {
            String command = "SET %s%d %s PX %d"
                    .formatted(key, random.nextInt(Keys.VOLATILE_KEYS), appendsSent, random.nextInt(1, MAX_TTL_MS));
            return new Request(command, _ -> {});
        }
        String element = name + "-" + appendsSent++;
        return new Request("RPUSH " + key + " " + element, reply -> {
            int index = ((Long) reply).intValue() - 1;
            Violation.check(index >= committed, () -> element + " went to index " + index + " of " + committed);
            observed.observe(key, index, List.of(element));
            appendsAcknowledged++;
            counters.add(Counter.ACKNOWLEDGED_WRITES);
        });
    }

    private Request read(int committed) {
        int firstIndex = Math.max(0, observed.length(key) - ELEMENTS_READ_AGAIN);
        return new Request("LRANGE " + key + " " + firstIndex + " -1", reply -> {
            List<?> elements = (List<?>) reply;
            Violation.check(
                    elements.size() >= committed - firstIndex,
                    () -> "a stale read: " + key + " had " + committed + " elements before it was sent");
            observed.observe(key, firstIndex, elements);
            counters.add(Counter.LINEARIZABLE_READS, role == Role.REPLICA_READER ? 0 : 1);
        });
    }

    /** With a node, it connects there first. */
    private void send(RigNode node, List<Request> requests) {
        if (isStopped) {
            return;
        }
        if (node != null) {
            disconnect();
            connection = node.isRunning() ? node.connect().onEvent(this::receive) : null;
            if (connection != null && role == Role.REPLICA_READER) {
                pending.add(new Request("READONLY", _ -> {}));
            }
        }
        if (connection == null) {
            pause();
            return;
        }
        sentAtMs = rig.unixMs();
        pending.addAll(requests);
        pending.forEach(request -> connection.send(request.command()));
    }

    private void receive() {
        while (!pending.isEmpty() && connection.hasReply()) {
            Request request = pending.remove();
            Object reply = connection.receive();
            if (reply instanceof ErrorLine(String error)) {
                onError(request, error);
                return;
            }
            request.onReply().accept(reply);
            if (pending.isEmpty()) {
                pause();
            }
        }
        if (connection.isClosed()) {
            giveUp();
        }
    }

    private void onError(Request request, String error) {
        Violation.check(EXPECTED_ERROR.matcher(error).matches(), () -> request.command() + " got " + error);
        counters.add(Counter.UNCERTAIN_REPLIES, error.startsWith("UNCERTAIN") ? 1 : 0);
        disconnect();
        Optional<RigNode> target = nodes.get().stream()
                .filter(node -> error.endsWith(node.ip() + ":" + node.port()))
                .findAny();
        if (target.isEmpty()) {
            pause();
        } else if (error.startsWith("ASK")) {
            counters.add(Counter.ASK_REDIRECTIONS);
            rig.after(1, () -> send(target.get(), List.of(new Request("ASKING", _ -> {}), request)));
        } else {
            rig.after(random.nextInt(1, 10), () -> send(target.get(), List.of(request)));
        }
    }

    private void watchForSilence() {
        if (rig.unixMs() - sentAtMs > REPLY_TIMEOUT_MS && !pending.isEmpty()) {
            giveUp();
        }
        rig.after(REPLY_TIMEOUT_MS / 4, this::watchForSilence);
    }

    private void giveUp() {
        if (!pending.isEmpty()) {
            pause();
        }
        disconnect();
    }

    private void disconnect() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
        pending.clear();
    }
}
