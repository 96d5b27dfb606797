package dev.redshank.sentinel.sim;

import static java.util.Objects.requireNonNull;

import dev.redshank.config.Directive;
import dev.redshank.config.Values;
import dev.redshank.log.Log;
import dev.redshank.sentinel.InstanceConnection;
import dev.redshank.sentinel.InstanceReply;
import dev.redshank.sentinel.ScriptCall;
import dev.redshank.sentinel.Sentinel;
import dev.redshank.sentinel.SentinelHost;
import dev.redshank.sentinel.Vote;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The production sentinel on a simulated host. A write takes time, and a crash before its end may lose it. */
final class SimSentinel extends Machine implements SentinelHost {
    static final int PORT = 26379;

    /** Shorter periods, so that a run holds more failovers. */
    private static final List<String> TIMINGS =
            Values.words("info-period 2000 publish-period 1000 tilt-period 3000 min-link-reconnect-period 3000");

    final List<String> events = new ArrayList<>();
    final List<ScriptCall> scripts = new ArrayList<>();
    final List<ScriptCall> killedScripts = new ArrayList<>();

    /** The arguments of the {@code sentinel} lines that are on disk. */
    List<List<String>> file = new ArrayList<>();

    long maxWriteMs = 20;
    boolean diskIsFull;
    private final Map<InstanceConnection, SimNetwork.Socket> connections = new HashMap<>();
    private final Set<InstanceConnection> dialling = new HashSet<>();
    private @Nullable Sentinel sentinel;
    private @Nullable List<List<String>> unsynced;

    SimSentinel(Simulation simulation, String ip, int quorum) {
        super(simulation, ip);
        configure("monitor main " + simulation.servers.getFirst().ip + " " + SimServer.PORT + " " + quorum);
        configure("down-after-milliseconds main " + Simulation.DOWN_AFTER_MS);
        configure("failover-timeout main " + Simulation.FAILOVER_TIMEOUT_MS);
    }

    /** Adds a line to the file, for the next start. */
    void configure(String line) {
        file.add(Values.words(line));
    }

    Sentinel sentinel() {
        return requireNonNull(sentinel);
    }

    String id() {
        return sentinel().reports().myId();
    }

    String primaryHost() {
        return sentinel()
                .reports()
                .primaryAddress(Simulation.GROUP)
                .orElseThrow()
                .getFirst();
    }

    Map<String, String> primaryReport() {
        return sentinel().reports().primary(Simulation.GROUP);
    }

    boolean saw(String eventStart) {
        return events.stream().anyMatch(event -> event.startsWith(eventStart));
    }

    /** The last word of the file's line for this option. */
    long stored(String option) {
        for (List<String> line : file) {
            if (line.getFirst().equals(option)) {
                return Long.parseLong(line.getLast());
            }
        }
        return 0;
    }

    @Override
    void boot() {
        List<Directive> directives = file.stream()
                .map(words -> new Directive("file", "sentinel", words))
                .toList();
        sentinel = new Sentinel(directives, this, simulation.random.split());
        file = sentinel.configLines();
        sentinel.admin().debug(TIMINGS);
        sentinel.start();
        tick();
    }

    @Override
    void kill() {
        if (unsynced != null && simulation.random.nextBoolean()) {
            file = unsynced;
        }
        unsynced = null;
        connections.clear();
        dialling.clear();
        super.kill();
    }

    private void tick() {
        after(sentinel().tick(), this::tick);
    }

    @Override
    void serve(SimNetwork.Socket socket, List<String> command) {
        socket.waiting.add(command);
        if (socket.waiting.size() == 1) {
            serveNext(socket);
        }
    }

    private void serveNext(SimNetwork.Socket socket) {
        List<String> command = socket.waiting.element();
        Consumer<InstanceReply> answer = reply -> {
            socket.reply(reply);
            socket.waiting.remove();
            if (!socket.waiting.isEmpty()) {
                after(0, () -> serveNext(socket));
            }
        };
        switch (command.getFirst().equals("SENTINEL") ? command.get(1) : command.getFirst()) {
            case "PING" -> answer.accept(new InstanceReply.Value("PONG"));
            case "CLIENT" -> answer.accept(new InstanceReply.Value("OK"));
            case "myid" -> answer.accept(new InstanceReply.Value(id()));
            case "PUBLISH" -> {
                sentinel().onHello(command.getLast());
                answer.accept(new InstanceReply.Value("1"));
            }
            case "is-master-down-by-addr" -> vote(command, answer);
            default -> throw new IllegalArgumentException(command.toString());
        }
    }

    private void vote(List<String> command, Consumer<InstanceReply> reply) {
        long port = Long.parseLong(command.get(3));
        long epoch = Long.parseLong(command.get(4));
        sentinel().voter().answer(command.get(2), port, epoch, command.get(5), answer -> {
            Vote vote = answer.vote();
            simulation.invariants.onVoteSent(this, vote);
            reply.accept(InstanceReply.of(answer.isDown() ? "1" : "0", vote.leader(), Long.toString(vote.epoch())));
        });
    }

    @Override
    public long nowMs() {
        return simulation.nowMs();
    }

    @Override
    public Log log() {
        return Log.SILENT;
    }

    @Override
    public int port() {
        return PORT;
    }

    @Override
    public String password() {
        return "";
    }

    @Override
    public void dial(InstanceConnection connection, String target, int port, long timeoutMs) {
        dialling.add(connection);
        simulation.network.dial(this, port == 0 ? "" : target, timeoutMs, outcome -> {
            if (!dialling.remove(connection)) {
                outcome.ifPresent(SimNetwork.Socket::close);
            } else {
                outcome.ifPresentOrElse(
                        socket -> adopt(connection, socket), () -> sentinel().onClosed(connection));
            }
        });
    }

    private void adopt(InstanceConnection connection, SimNetwork.Socket socket) {
        connections.put(connection, socket);
        socket.onReply = reply -> sentinel().onReply(connection, reply);
        socket.onClosed = () -> {
            connections.remove(connection);
            sentinel().onClosed(connection);
        };
        sentinel().onConnected(connection, ip);
    }

    @Override
    public void send(InstanceConnection connection, List<String> command) {
        simulation.invariants.onCommandSent(this, command);
        requireNonNull(connections.get(connection)).request(command);
    }

    @Override
    public void close(InstanceConnection connection) {
        if (!dialling.remove(connection)) {
            requireNonNull(connections.remove(connection)).close();
        }
    }

    @Override
    public void resolve(String name) {
        after(5, () -> sentinel().onResolved(name, Optional.ofNullable(simulation.dns.get(name))));
    }

    @Override
    public void store() {
        List<List<String>> lines = sentinel().configLines();
        boolean succeeds = !diskIsFull;
        unsynced = succeeds ? lines : null;
        after(simulation.random.nextLong(1, maxWriteMs), () -> {
            file = succeeds ? lines : file;
            unsynced = null;
            sentinel().onStored(succeeds);
        });
    }

    @Override
    public void publish(String channel, String message) {
        String event = channel + " " + message;
        events.add(event);
        simulation.note(this, event);
        simulation.invariants.onEvent(this, channel, message);
    }

    @Override
    public boolean isExecutable(String path) {
        return true;
    }

    @Override
    public void start(ScriptCall call) {
        scripts.add(call);
    }

    @Override
    public void kill(ScriptCall call) {
        killedScripts.add(call);
    }

    @Override
    public void crash() {
        pause();
        simulation.scheduler.after(0, this::kill);
    }
}
