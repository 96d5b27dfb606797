package dev.redshank.operator.reconcile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;

/**
 * Nodes on loopback addresses that describe a fixed cluster. They answer OK to every command that would change it, and
 * add that command to the journal after the pod's name.
 */
final class FakeNodes implements AutoCloseable {
    private record FakeNode(String name, ServerSocket listener, int epoch, String primary, String slots) {}

    private final Map<String, FakeNode> nodes = new ConcurrentSkipListMap<>();
    private final Map<String, String> zones = new ConcurrentSkipListMap<>();
    private final List<String> journal;
    private int port;
    private volatile String memory = "used_memory:1\nmaxmemory:0";

    FakeNodes(List<String> journal) {
        this.journal = journal;
    }

    /** All nodes share this port, as pods do. It is chosen when the first node starts. */
    int port() {
        return port;
    }

    /** Starts a node and returns its IP address. {@code primary} is a pod's name, or empty for a primary. */
    String start(String name, String primary, String slots) throws IOException {
        int number = nodes.size() + 1;
        String ip = "127.0.78." + number;
        ServerSocket listener = new ServerSocket();
        listener.bind(new InetSocketAddress(ip, port));
        port = listener.getLocalPort();
        FakeNode node = new FakeNode(name, listener, number, primary, slots);
        nodes.put(name, node);
        Thread.startVirtualThread(() -> accept(node));
        return ip;
    }

    /** The node is of a release that knows zones, and reports this one. */
    void reportZone(String name, String zone) {
        zones.put(name, zone);
    }

    void reportMebibytes(long used, long max) {
        memory = "used_memory:" + (used << 20) + "\nmaxmemory:" + (max << 20);
    }

    /** The node refuses connections from now on, and the others still list it. */
    void disconnect(String name) throws IOException {
        nodes.get(name).listener().close();
    }

    @Override
    public void close() throws IOException {
        for (String name : nodes.keySet()) {
            disconnect(name);
        }
    }

    private void accept(FakeNode node) {
        while (!node.listener().isClosed()) {
            try (Socket socket = node.listener().accept()) {
                socket.setTcpNoDelay(true);
                BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
                for (String header = in.readLine(); header != null; header = in.readLine()) {
                    List<String> words = new ArrayList<>();
                    for (int left = Integer.parseInt(header.substring(1)); left > 0; left--) {
                        in.readLine();
                        words.add(in.readLine());
                    }
                    socket.getOutputStream()
                            .write(reply(node, String.join(" ", words)).getBytes(ISO_8859_1));
                }
            } catch (IOException _) {
                // The operator resets its connection at the end of each reconciliation.
            }
        }
    }

    private String reply(FakeNode node, String command) {
        if (command.startsWith("AUTH")) {
            return "+OK\r\n";
        }
        if (command.startsWith("CLUSTER GETKEYSINSLOT")) {
            return "*0\r\n";
        }
        return switch (command) {
            case "CLUSTER NODES" ->
                bulk(nodes.values().stream().map(other -> line(other, node)).collect(Collectors.joining("\n")));
            case "INFO" -> bulk("run_id:" + node.name() + "\n" + memory + "\nmaster_link_status:up" + zoneFields(node));
            case "CLUSTER INFO" -> bulk("cluster_state:ok\ncluster_lease_clock:1\ncluster_lease_left_ms:0");
            case "FUNCTION LIST WITHCODE" -> "*0\r\n";
            case "CLUSTER GETSLOTMIGRATIONS" -> "-ERR unknown subcommand\r\n";
            default -> {
                journal.add(node.name() + " " + command);
                yield "+OK\r\n";
            }
        };
    }

    private String zoneFields(FakeNode node) {
        String zone = zones.get(node.name());
        return zone == null ? "" : "\nredshank_version:1\navailability_zone:" + zone;
    }

    private String line(FakeNode node, FakeNode viewer) {
        String role = node.primary().isEmpty() ? "master -" : "slave " + id(nodes.get(node.primary()));
        return "%s %s:%d@1,%s.demo-nodes.shop.svc %s%s 0 0 %d connected %s"
                .formatted(
                        id(node),
                        node.listener().getInetAddress().getHostAddress(),
                        port,
                        node.name(),
                        node.equals(viewer) ? "myself," : "",
                        role,
                        node.epoch(),
                        node.slots())
                .strip();
    }

    private static String id(FakeNode node) {
        return "%040d".formatted(node.epoch());
    }

    private static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }
}
