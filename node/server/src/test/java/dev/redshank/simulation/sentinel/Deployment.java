package dev.redshank.simulation.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A primary, its replicas and their sentinels in a rig, each at an address of its own, watched by {@link Invariants}. */
public final class Deployment {
    public static final long DOWN_AFTER_MS = 1000;
    public static final long FAILOVER_TIMEOUT_MS = 3000;

    private static final int SERVER_PORT = 6379;
    private static final int SENTINEL_PORT = 26379;
    private static final long SETTLE_LIMIT_MS = 120_000;
    private static final long CHECK_INTERVAL_MS = 250;

    /** The periods are shorter than usual, so that a run holds more failovers. */
    private static final String TIMINGS =
            "info-period 2000 publish-period 1000 tilt-period 3000 min-link-reconnect-period 3000";

    private final Rig rig;
    private final List<RigNode> servers = new ArrayList<>();
    private final List<RigNode> sentinels = new ArrayList<>();
    private final Map<String, RigNode> byHostName = new HashMap<>();
    private final Invariants invariants;

    /** The servers are at 127.0.0.11 and up, the primary first, and the sentinels at 127.0.0.21 and up. None runs yet. */
    public Deployment(Rig rig, int sentinelCount, int quorum, int replicaCount) {
        this.rig = rig;
        servers.add(rig.create().moveTo("127.0.0.11", SERVER_PORT));
        String primary = servers.getFirst().ip() + " " + SERVER_PORT;
        for (int i = 0; i < replicaCount; i++) {
            servers.add(rig.create("replicaof " + primary).moveTo("127.0.0." + (12 + i), SERVER_PORT));
        }
        for (int i = 0; i < sentinelCount; i++) {
            sentinels.add(rig.create(
                            "sentinel monitor main " + primary + " " + quorum,
                            "sentinel down-after-milliseconds main " + DOWN_AFTER_MS,
                            "sentinel failover-timeout main " + FAILOVER_TIMEOUT_MS)
                    .moveTo("127.0.0." + (21 + i), SENTINEL_PORT));
        }
        invariants = new Invariants(sentinels, this::serverAt);
        rig.afterEachTurn(invariants::readEvents);
        rig.onSend(invariants::onSend);
    }

    /** Adds lines to a node's config file, for its next start. */
    public static void configure(RigNode node, String... lines) {
        node.write(RigNode.CONFIG_FILE, node.read(RigNode.CONFIG_FILE) + String.join("\n", lines) + "\n");
    }

    public static boolean saw(RigNode sentinel, String eventStart) {
        return sentinel.log().stream().anyMatch(line -> line.startsWith(eventStart));
    }

    public List<RigNode> servers() {
        return servers;
    }

    public List<RigNode> sentinels() {
        return sentinels;
    }

    public List<RigNode> nodes() {
        return Stream.concat(servers.stream(), sentinels.stream()).toList();
    }

    public void configureSentinels(String... lines) {
        sentinels.forEach(sentinel -> configure(sentinel, lines));
    }

    public void setHostName(RigNode server, String name) {
        rig.setIp(name, server.ip());
        byHostName.put(name, server);
    }

    /** Starts every node that is not running, and waits until all agree. */
    public void start() {
        nodes().forEach(this::start);
        converge();
    }

    /** Runs until all agree, and have done so for longer than it takes to notice a failure. */
    public void converge() {
        converge(() -> {});
    }

    /** Crashes the primary, and returns its successor once all agree on it. */
    public RigNode failOver() {
        primaries().getFirst().crash();
        converge();
        return primaries().getFirst();
    }

    /** The running servers that take themselves for primaries. */
    public List<RigNode> primaries() {
        return servers.stream()
                .filter(server ->
                        server.isRunning() && ReplicationInfo.of(rig, server).isPrimary())
                .toList();
    }

    public int promotions() {
        return invariants.promotions();
    }

    public boolean anySaw(String eventStart) {
        return sentinels.stream().anyMatch(sentinel -> saw(sentinel, eventStart));
    }

    /** Starts the node, unless it runs. */
    public void start(RigNode node) {
        if (node.isRunning()) {
            return;
        }
        if (sentinels.contains(node)) {
            node.start("--sentinel").connect().send("SENTINEL DEBUG " + TIMINGS).send("QUIT");
        } else {
            node.start();
        }
    }

    /** As {@link #converge()}, but runs the task whenever it finds that the nodes disagree. */
    void converge(Runnable onDisagreement) {
        Agreement agreement = new Agreement(rig, this);
        long endMs = rig.unixMs() + SETTLE_LIMIT_MS;
        for (long sinceMs = rig.unixMs(); rig.unixMs() - sinceMs < 2 * DOWN_AFTER_MS; ) {
            rig.advance(CHECK_INTERVAL_MS);
            Optional<String> flaw = agreement.flaw();
            if (flaw.isPresent()) {
                assertThat(rig.unixMs())
                        .withFailMessage(() -> "no convergence: " + flaw.get() + "\n" + rig.logTails())
                        .isLessThan(endMs);
                onDisagreement.run();
                sinceMs = rig.unixMs();
            }
        }
        agreement.checkFilesAreCurrent();
    }

    /** The server with this IP address or host name, or null. */
    RigNode serverAt(String host) {
        return servers.stream()
                .filter(server -> server.ip().equals(host))
                .findAny()
                .orElse(byHostName.get(host));
    }
}
