package dev.redshank.feature.replication;

import static dev.redshank.config.Setting.Trait.SECRET;
import static dev.redshank.config.Setting.Trait.STARTUP_ONLY;
import static dev.redshank.config.Setting.Trait.WORDS;

import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;
import dev.redshank.config.Values;
import dev.redshank.platform.Endpoint;
import java.util.List;
import java.util.Optional;

/** The directives for replication. */
public final class ReplicationSettings {
    /** What a replica does when a command from its primary fails. */
    public enum ErrorBehavior {
        IGNORE,
        PANIC,
        PANIC_ON_REPLICAS
    }

    private static final int ANY = Integer.MAX_VALUE;
    private static final int MAX_PORT = 65535;

    public final Setting<Optional<Endpoint>> replicaOf;
    public final Setting<String> primaryUser;
    public final Setting<String> primaryPassword;
    public final Setting<Boolean> serveStaleData;
    public final Setting<Boolean> readOnly;
    public final Setting<Boolean> ignoreMaxmemory;
    public final Setting<Boolean> ignoreDiskErrors;
    public final Setting<Boolean> protectData;
    public final Setting<Integer> priority;
    public final Setting<Boolean> announced;
    public final Setting<String> announceIp;
    public final Setting<Integer> announcePort;
    public final Setting<ErrorBehavior> errorBehavior;

    public final Setting<Long> backlogBytes;
    public final Setting<Long> backlogTtlSeconds;
    public final Setting<Long> spillBytes;
    public final Setting<Integer> timeoutSeconds;
    public final Setting<Integer> pingSeconds;
    public final Setting<Boolean> disklessSync;
    public final Setting<Integer> disklessSyncDelaySeconds;
    public final Setting<Integer> disklessSyncMaxReplicas;
    public final Setting<Integer> syncReplicas;
    public final Setting<Integer> syncReplicasZones;
    public final Setting<Boolean> readLease;
    public final Setting<Integer> syncReplicasTimeoutMs;
    public final Setting<Integer> minReplicas;
    public final Setting<Integer> minReplicasMaxLagSeconds;

    public ReplicationSettings(Config config) {
        replicaOf = config.<Optional<Endpoint>>define(
                        "replicaof",
                        Optional.empty(),
                        Syntax.of(ReplicationSettings::parsePrimary, ReplicationSettings::formatPrimary))
                .alias("slaveof")
                .with(STARTUP_ONLY, WORDS);
        primaryUser = config.string("masteruser", "").alias("primaryuser").with(SECRET);
        primaryPassword = config.string("masterauth", "").alias("primaryauth").with(SECRET);
        serveStaleData = config.bool("replica-serve-stale-data", true).alias("slave-serve-stale-data");
        readOnly = config.bool("replica-read-only", true).alias("slave-read-only");
        ignoreMaxmemory = config.bool("replica-ignore-maxmemory", true).alias("slave-ignore-maxmemory");
        ignoreDiskErrors = config.bool("replica-ignore-disk-write-errors", false);
        protectData = config.bool("replica-protect-data", true);
        priority = config.integer("replica-priority", 100, 0, ANY).alias("slave-priority");
        announced = config.bool("replica-announced", true);
        announceIp = config.string("replica-announce-ip", "").alias("slave-announce-ip");
        announcePort = config.integer("replica-announce-port", 0, 0, MAX_PORT).alias("slave-announce-port");
        errorBehavior = config.choice("propagation-error-behavior", ErrorBehavior.IGNORE);

        backlogBytes = config.memory("repl-backlog-size", 1024 * 1024, 1, Long.MAX_VALUE);
        backlogTtlSeconds = config.number("repl-backlog-ttl", 3600, 0, ANY);
        spillBytes = config.memory("repl-spill-size", 4L * 1024 * 1024 * 1024, 0, Long.MAX_VALUE);
        timeoutSeconds = config.integer("repl-timeout", 60, 1, ANY);
        pingSeconds = config.integer("repl-ping-replica-period", 10, 1, ANY).alias("repl-ping-slave-period");
        disklessSync = config.bool("repl-diskless-sync", true);
        // Redis waits 5 seconds to share one fork among replicas. A snapshot here costs no fork.
        disklessSyncDelaySeconds = config.integer("repl-diskless-sync-delay", 0, 0, ANY);
        disklessSyncMaxReplicas = config.integer("repl-diskless-sync-max-replicas", 0, 0, ANY);
        syncReplicas = config.integer("sync-replicas", 0, 0, DurableShard.MAX_SYNC_REPLICAS);
        syncReplicasZones = config.integer("sync-replicas-zones", 1, 1, 2);
        readLease = config.bool("sync-replicas-read-lease", true);
        syncReplicasTimeoutMs = config.integer("sync-replicas-timeout", 5000, 1, ANY);
        minReplicas = config.integer("min-replicas-to-write", 0, 0, ANY).alias("min-slaves-to-write");
        minReplicasMaxLagSeconds =
                config.integer("min-replicas-max-lag", 10, 0, ANY).alias("min-slaves-max-lag");
    }

    public boolean needsTwoZones() {
        return syncReplicasZones.get() == 2;
    }

    long timeoutMs() {
        return timeoutSeconds.get() * 1000L;
    }

    private static Optional<Endpoint> parsePrimary(String text) {
        List<String> words = Values.words(text);
        if (words.isEmpty() || text.equalsIgnoreCase("no one")) {
            return Optional.empty();
        }
        if (words.size() != 2) {
            throw new InvalidValueException("it takes a host and a port, or 'no one'");
        }
        return Optional.of(new Endpoint(words.get(0), (int) Values.number(words.get(1), 0, MAX_PORT)));
    }

    private static String formatPrimary(Optional<Endpoint> primary) {
        return primary.map(endpoint -> endpoint.host() + " " + endpoint.port()).orElse("");
    }
}
