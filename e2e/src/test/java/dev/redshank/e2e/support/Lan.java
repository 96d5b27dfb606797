package dev.redshank.e2e.support;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Servers in network namespaces of their own, joined by a bridge, with nftables to drop packets between them. The test
 * reaches each at its usual loopback address through a {@link Relay}, whatever is cut.
 */
public final class Lan implements AutoCloseable {
    private static final String SOCKET = "server.sock";

    private record Host(Process holder, String ip, Relay relay) {
        void close() {
            relay.close();
            holder.destroyForcibly();
        }
    }

    private final Servers servers;
    private final Process hub;
    private final Map<Server, Host> hosts = new LinkedHashMap<>();
    private final Set<Server> withRules = new LinkedHashSet<>();
    private int created;

    public Lan(Servers servers) {
        Namespaces.assumeAvailable();
        this.servers = servers;
        hub = hold(List.of("unshare", "--map-root-user", "--net"));
        run(hub, "ip link add name hub type bridge && ip link set hub up");
    }

    /** A server on a new host. It is not running yet. */
    public Server create(Product product, String... arguments) {
        Process holder = hold(enter(hub, "unshare", "--net"));
        created++;
        String ip = "10.77.%d.%d".formatted(created / 256, created % 256);
        String port = "port" + created;
        run(
                hub,
                "ip link add name %s type veth peer name eth0 netns %d && ip link set %1$s master hub up"
                        .formatted(port, holder.pid()));
        run(holder, "ip link set lo up && ip link set eth0 up && ip address add " + ip + "/16 dev eth0");
        run(holder, "nft 'add table ip faults; add chain ip faults input { type filter hook input priority 0; }'");

        Stream<String> own = Stream.of("--bind", ip, "--protected-mode", "no", "--unixsocket", SOCKET);
        Server server = servers.create(
                        product, Stream.concat(Stream.of(arguments), own).toArray(String[]::new))
                .withLauncher(enter(holder).toArray(String[]::new));
        hosts.put(
                server,
                new Host(holder, ip, new Relay(server.port(), server.directory().resolve(SOCKET))));
        return server;
    }

    /** Takes away the host of a server that has stopped for good. Its address is not used again. */
    public void remove(Server server) {
        withRules.remove(server);
        hosts.remove(server).close();
    }

    public String ip(Server server) {
        return hosts.get(server).ip;
    }

    /** Drops every packet in this one direction. */
    public void cut(Server from, Server to) {
        drop(to, "ip saddr " + ip(from));
    }

    /** Drops the connections that one opens to the other, and leaves those that the other opens. */
    public void cutDials(Server from, Server to) {
        drop(to, "ip saddr %s tcp dport { %d, %d }".formatted(ip(from), to.port(), to.port() + 10_000));
    }

    /** Lets connections to the bus port open, and drops what is sent on them, as a wrong MTU does. */
    public void dropLargeBusPackets(Server at) {
        drop(at, "tcp dport %d meta length gt 1400".formatted(at.port() + 10_000));
    }

    /** Answers every packet between this host and the others with a reset, as a firewall that rejects does. */
    public void reset(Server server) {
        for (Server other : hosts.keySet()) {
            String match = other.equals(server) ? "iifname eth0" : "ip saddr " + ip(server);
            rule(other, match + " tcp flags != rst meta l4proto tcp reject with tcp reset");
        }
    }

    public void isolate(Server server) {
        drop(server, "iifname eth0");
        hosts.keySet().stream().filter(other -> !other.equals(server)).forEach(other -> cut(server, other));
    }

    public void heal() {
        withRules.forEach(server -> run(hosts.get(server).holder, "nft flush chain ip faults input"));
        withRules.clear();
    }

    @Override
    public void close() {
        hosts.values().forEach(Host::close);
        hub.destroyForcibly();
    }

    private void drop(Server at, String match) {
        rule(at, match + " drop");
    }

    private void rule(Server at, String text) {
        withRules.add(at);
        run(hosts.get(at).holder, "nft 'add rule ip faults input " + text + "'");
    }

    /** A process that keeps the new namespace alive, until it is ended or this JVM closes its input. */
    private static Process hold(List<String> unshare) {
        List<String> command = new ArrayList<>(unshare);
        command.add("cat");
        try {
            Process holder = new ProcessBuilder(command).start();
            eventually(() -> assertThat(Files.readString(Path.of("/proc/" + holder.pid() + "/comm")))
                    .isEqualTo("cat\n"));
            return holder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> enter(Process holder, String... command) {
        Stream<String> nsenter =
                Stream.of("nsenter", "--target", "" + holder.pid(), "--user", "--net", "--preserve-credentials");
        return Stream.concat(nsenter, Stream.of(command)).toList();
    }

    private static void run(Process holder, String script) {
        Tool.Result result = Tool.run(enter(holder, "sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; " + script)
                .toArray());
        assertThat(result.status()).as("%s: %s", script, result.output()).isZero();
    }
}
