package dev.redshank.sentinel;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What a server's INFO says about its place in replication. */
final class ServerReport {
    private static final int DEFAULT_PRIORITY = 100;

    String text = "";
    String runId = "";
    boolean isPrimary;
    boolean hasRole;
    final List<InstanceAddress> replicas = new ArrayList<>();
    String upstreamHost = "?";
    long upstreamPort;
    boolean linkIsUp;
    long linkDownMs;
    long priority = DEFAULT_PRIORITY;
    long offset;
    boolean announced = true;

    /** The report of a server that has not answered yet. */
    ServerReport(boolean isPrimary) {
        this.isPrimary = isPrimary;
    }

    /** A primary does not tell its priority or its offset as a replica, so those carry over from the last report. */
    ServerReport(String info, ServerReport previous) {
        text = info;
        priority = previous.priority;
        offset = previous.offset;
        announced = previous.announced;
        info.lines().forEach(line -> {
            int colon = line.indexOf(':');
            if (colon > 0) {
                read(line.substring(0, colon), line.substring(colon + 1));
            }
        });
    }

    Optional<InstanceAddress> upstream() {
        return isPrimary ? Optional.empty() : InstanceAddress.of(upstreamHost, upstreamPort);
    }

    boolean hasSameUpstreamAs(ServerReport other) {
        return upstreamPort == other.upstreamPort && upstreamHost.equalsIgnoreCase(other.upstreamHost);
    }

    private void read(String name, String value) {
        switch (name) {
            case "run_id" -> runId = Text.truncate(value, Hello.ID_LENGTH);
            case "role" -> {
                isPrimary = value.equals("master");
                hasRole = isPrimary || value.equals("slave");
            }
            case "master_host" -> upstreamHost = value;
            case "master_port" -> upstreamPort = PeerNumbers.parse(value, 0);
            case "master_link_status" -> linkIsUp = value.equals("up");
            case "master_link_down_since_seconds" ->
                linkDownMs = 1000L * Math.clamp(PeerNumbers.parse(value, 0), -1, Integer.MAX_VALUE);
            case "slave_priority" -> priority = PeerNumbers.parse(value, DEFAULT_PRIORITY);
            case "slave_repl_offset" -> offset = PeerNumbers.parse(value, 0);
            case "replica_announced" -> announced = !value.equals("0");
            default -> {
                if (name.startsWith("slave") && value.startsWith("ip=")) {
                    readReplica(value);
                }
            }
        }
    }

    /** Reads a value such as {@code ip=10.0.0.2,port=6379,state=online,offset=14,lag=0}. */
    private void readReplica(String value) {
        String[] fields = value.split(",", 3);
        if (fields.length > 1 && fields[1].startsWith("port=")) {
            InstanceAddress.parse(fields[0].substring("ip=".length()), fields[1].substring("port=".length()))
                    .ifPresent(replicas::add);
        }
    }
}
