package dev.redshank.sentinel.sim;

import dev.redshank.sentinel.InstanceReply;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** As much of a server as a sentinel sees: PING, INFO, the hello channel and SLAVEOF. Its data is only an offset. */
final class SimServer extends Machine {
    static final int PORT = 6379;
    private static final long STEP_MS = 250;
    private static final InstanceReply OK = new InstanceReply.Value("OK");

    int priority = 100;
    long offset;
    long syncMs = STEP_MS;

    /** Whether CONFIG REWRITE keeps its role across a restart. */
    boolean hasConfigFile = true;

    /** What PING answers in place of PONG. */
    @Nullable
    String pingError;

    /** The host by which its primary names it. */
    String announced;

    String runId = "";

    @Nullable
    String upstream;

    private @Nullable String storedUpstream;
    private long reachedSinceMs;
    private long linkUpAtMs = -1;
    private boolean linkIsUp;

    SimServer(Simulation simulation, String ip, @Nullable String upstream) {
        super(simulation, ip);
        announced = ip;
        storedUpstream = upstream;
    }

    boolean isPrimary() {
        return upstream == null;
    }

    boolean isSyncedWith(SimServer primary) {
        return isUp() && linkIsUp && upstream != null && primary.equals(simulation.machineAt(upstream));
    }

    void follow(@Nullable String host) {
        if (!Objects.equals(upstream, host)) {
            simulation.note(this, "follows " + host);
            upstream = host;
            linkIsUp = false;
            reachedSinceMs = simulation.nowMs();
        }
    }

    @Override
    void boot() {
        runId = "%040x".formatted(simulation.random.nextLong());
        upstream = storedUpstream;
        linkIsUp = false;
        linkUpAtMs = -1;
        reachedSinceMs = simulation.nowMs();
        replicate();
    }

    @Override
    void serve(SimNetwork.Socket socket, List<String> command) {
        List<List<String>> queued = socket.transaction;
        if (command.getFirst().equals("MULTI")) {
            socket.transaction = new ArrayList<>();
            socket.reply(OK);
        } else if (queued == null) {
            socket.reply(run(socket, command));
        } else if (command.getFirst().equals("EXEC")) {
            socket.transaction = null;
            socket.reply(new InstanceReply.Items(
                    queued.stream().map(each -> run(socket, each)).toList()));
        } else {
            queued.add(command);
            socket.reply(new InstanceReply.Value("QUEUED"));
        }
    }

    private InstanceReply run(SimNetwork.Socket socket, List<String> command) {
        switch (command.getFirst()) {
            case "PING" -> {
                return pingError == null ? new InstanceReply.Value("PONG") : new InstanceReply.Failure(pingError);
            }
            case "INFO" -> {
                return new InstanceReply.Value(info());
            }
            case "SUBSCRIBE" -> socket.subscribed = true;
            case "PUBLISH" -> publish(InstanceReply.of("message", command.get(1), command.get(2)));
            case "SLAVEOF" -> follow(command.get(1).equals("NO") ? null : command.get(1));
            case "CONFIG" -> storedUpstream = hasConfigFile ? upstream : storedUpstream;
            case "SCRIPT" -> pingError = null;
            case "CLIENT" -> {
                if (command.get(1).equals("KILL")) {
                    List.copyOf(sockets).stream()
                            .filter(other -> !other.equals(socket))
                            .forEach(SimNetwork.Socket::close);
                }
            }
            default -> throw new IllegalArgumentException(command.toString());
        }
        return OK;
    }

    private void publish(InstanceReply message) {
        for (SimNetwork.Socket subscriber : sockets) {
            if (subscriber.subscribed) {
                subscriber.reply(message);
            }
        }
    }

    private void replicate() {
        after(STEP_MS, this::replicate);
        if (upstream == null) {
            offset++;
        } else if (simulation.machineAt(upstream) instanceof SimServer source && canCopy(source)) {
            linkIsUp |= simulation.nowMs() - reachedSinceMs >= syncMs;
            if (linkIsUp) {
                linkUpAtMs = simulation.nowMs();
                offset = source.offset;
            }
        } else {
            linkIsUp = false;
            reachedSinceMs = simulation.nowMs();
        }
    }

    private boolean canCopy(SimServer source) {
        return source.isUp() && simulation.network.joins(this, source) && (source.isPrimary() || source.linkIsUp);
    }

    private String info() {
        StringBuilder text = new StringBuilder("run_id:" + runId + "\r\nrole:" + (isPrimary() ? "master" : "slave"));
        if (!isPrimary()) {
            text.append("\r\nmaster_host:" + upstream + "\r\nmaster_port:" + PORT + "\r\nslave_priority:" + priority
                    + "\r\nslave_repl_offset:" + offset + "\r\nmaster_link_status:" + (linkIsUp ? "up" : "down"));
        }
        if (!isPrimary() && !linkIsUp) {
            text.append("\r\nmaster_link_down_since_seconds:")
                    .append(linkUpAtMs < 0 ? -1 : (simulation.nowMs() - linkUpAtMs) / 1000);
        }
        int index = 0;
        for (SimServer replica : simulation.servers) {
            if (replica.isSyncedWith(this)) {
                text.append("\r\nslave" + index++ + ":ip=" + replica.announced + ",port=" + PORT + ",state=online");
            }
        }
        return text.toString();
    }
}
