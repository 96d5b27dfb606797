package dev.redshank.e2e.clients;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Three shards behind a password. Tests share it, so each keeps to keys of its own. */
final class SharedCluster {
    static final String PASSWORD = "open-sesame";

    /** For every wait and client timeout: long enough that a loaded machine does not matter. */
    static final Duration LIMIT = Duration.ofSeconds(60);

    private final List<Server> nodes;
    private final Map<Server, Wire> admins = new HashMap<>();

    SharedCluster(Servers servers) {
        nodes = Clusters.ours(servers, 3, 3);
        for (Server node : nodes) {
            Clusters.ok(node, "CONFIG", "SET", "requirepass", PASSWORD);
            admins.put(node, connect(node));
        }
    }

    List<Server> nodes() {
        return nodes;
    }

    /** The one node that clients are told of. */
    Server seed() {
        return nodes.getFirst();
    }

    Wire connect(Server node) {
        Wire wire = node.connect();
        assertThat(wire.call("AUTH", PASSWORD)).hasToString("+OK");
        return wire;
    }

    Reply call(Server node, Object... command) {
        return admins.get(node).call(command);
    }

    String id(Server node) {
        return call(node, "CLUSTER", "MYID").text();
    }

    long slot(String key) {
        return call(seed(), "CLUSTER", "KEYSLOT", key).number();
    }

    Server owner(String key) {
        return nodes.stream()
                .filter(node -> !call(node, "EXISTS", key).isError())
                .findFirst()
                .orElseThrow();
    }

    /** Moves the key's slot and its keys to the next node, which it returns once all agree. */
    Server moveSlotOf(String key) {
        long slot = slot(key);
        Server source = owner(key);
        Server target = nodes.get((nodes.indexOf(source) + 1) % nodes.size());
        ok(target, "CLUSTER", "SETSLOT", slot, "IMPORTING", id(source));
        ok(source, "CLUSTER", "SETSLOT", slot, "MIGRATING", id(target));
        for (String name : call(source, "CLUSTER", "GETKEYSINSLOT", slot, 1000).texts()) {
            ok(source, "MIGRATE", Server.HOST, target.port(), name, 0, LIMIT.toMillis(), "AUTH", PASSWORD);
        }
        ok(target, "CLUSTER", "SETSLOT", slot, "NODE", id(target));
        ok(source, "CLUSTER", "SETSLOT", slot, "NODE", id(target));
        for (Server node : nodes) {
            String expected = node.equals(target) ? ":" : movedTo(target, key);
            eventually(() -> assertThat(call(node, "EXISTS", key).toString()).startsWith(expected));
        }
        return target;
    }

    String movedTo(Server target, String key) {
        return "-MOVED " + slot(key) + " " + target.address();
    }

    private void ok(Server node, Object... command) {
        assertThat(call(node, command)).as("%s on %s", List.of(command), node).hasToString("+OK");
    }
}
