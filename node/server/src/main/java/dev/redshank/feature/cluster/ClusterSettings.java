package dev.redshank.feature.cluster;

import static dev.redshank.config.Setting.Trait.STARTUP_ONLY;

import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeNames;
import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The directives for cluster mode. */
public final class ClusterSettings {
    /** What clients are told to connect to. */
    enum EndpointType {
        IP,
        HOSTNAME,
        UNKNOWN_ENDPOINT;

        String of(String ip, String hostname) {
            return switch (this) {
                case IP -> ip;
                case HOSTNAME -> hostname.isEmpty() ? "?" : hostname;
                case UNKNOWN_ENDPOINT -> "";
            };
        }
    }

    private static final int MAX_SECRET_BYTES = 1024;

    final Setting<String> configFile;
    final Setting<Integer> busPort;
    final Setting<Integer> nodeTimeoutMs;
    final Setting<Integer> pingIntervalMs;
    final Setting<Integer> leaseMs;
    final Setting<Boolean> fastFailover;
    final Setting<Boolean> handoverOnShutdown;
    final Setting<Integer> validityFactor;
    final Setting<Boolean> noFailover;
    final Setting<Boolean> allowReplicaMigration;
    final Setting<Integer> migrationBarrier;
    final Setting<Boolean> requireFullCoverage;
    final Setting<Boolean> allowReadsWhenDown;
    final Setting<Boolean> allowShardChannelsWhenDown;
    final Setting<String> announceIp;
    final Setting<Integer> announcePort;
    final Setting<Integer> announceBusPort;
    final Setting<Integer> announceTlsPort;
    final Setting<Optional<ExternalAddress>> announceExternal;
    final Setting<String> announceHostname;
    final Setting<String> announceHumanName;
    final Setting<EndpointType> endpointType;
    final Setting<Long> sendBufferBytes;
    public final Setting<Integer> busyTimeoutMs;
    final Setting<Boolean> allowCrossSlot;
    final Setting<String> secret;
    final Setting<String> secretAlso;
    final Setting<Boolean> secretRequired;
    final Setting<Integer> secretGraceSeconds;

    public ClusterSettings(Config config) {
        configFile = config.string(
                        "cluster-config-file", "nodes.conf", check(name -> !name.isEmpty(), "it can't be empty"))
                .with(STARTUP_ONLY);
        busPort = port(config, "cluster-port").with(STARTUP_ONLY);
        nodeTimeoutMs = config.integer("cluster-node-timeout", 15_000, 1, Integer.MAX_VALUE);
        pingIntervalMs =
                config.integer("cluster-ping-interval", 0, 0, Integer.MAX_VALUE).with(Setting.Trait.HIDDEN);
        leaseMs = config.integer("cluster-lease", 0, 0, Integer.MAX_VALUE).with(STARTUP_ONLY);
        fastFailover = config.bool("cluster-fast-failover", true);
        handoverOnShutdown = config.bool("cluster-handover-on-shutdown", true);
        validityFactor = config.integer("cluster-replica-validity-factor", 10, 0, Integer.MAX_VALUE)
                .alias("cluster-slave-validity-factor");
        noFailover = config.bool("cluster-replica-no-failover", false).alias("cluster-slave-no-failover");
        allowReplicaMigration = config.bool("cluster-allow-replica-migration", true);
        migrationBarrier = config.integer("cluster-migration-barrier", 1, 0, Integer.MAX_VALUE);
        requireFullCoverage = config.bool("cluster-require-full-coverage", true);
        allowReadsWhenDown = config.bool("cluster-allow-reads-when-down", false);
        allowShardChannelsWhenDown = config.bool("cluster-allow-pubsubshard-when-down", true);
        announceIp = config.string(
                "cluster-announce-ip", "", check(NodeNames::isIp, "it must be an address of at most 45 characters"));
        announcePort = port(config, "cluster-announce-port");
        announceBusPort = port(config, "cluster-announce-bus-port");
        announceTlsPort = port(config, "cluster-announce-tls-port");
        announceExternal = config.define(
                "cluster-announce-external",
                Optional.empty(),
                Syntax.of(
                        ClusterSettings::external,
                        address -> address.map(ExternalAddress::toString).orElse("")));
        announceHostname = config.string("cluster-announce-hostname", "", ClusterSettings::hostname);
        announceHumanName = config.string(
                "cluster-announce-human-nodename",
                "",
                check(NodeNames::isHumanName, "Announced human node name contained invalid character"));
        endpointType = config.choice("cluster-preferred-endpoint-type", EndpointType.IP);
        busyTimeoutMs = config.integer("cluster-busy-timeout", 30_000, 0, Integer.MAX_VALUE);
        sendBufferBytes = config.memory("cluster-link-sendbuf-limit", 0, 0, Long.MAX_VALUE);
        allowCrossSlot = config.bool("cluster-allow-cross-slot", false);
        secret = secret(config, "cluster-secret");
        secretAlso = secret(config, "cluster-secret-also");
        secretRequired = config.bool("cluster-secret-required", true);
        secretGraceSeconds = config.integer("cluster-secret-grace", 60, 0, Integer.MAX_VALUE);
    }

    private static Setting<String> secret(Config config, String name) {
        String problem = "it must be at most " + MAX_SECRET_BYTES + " bytes long";
        return config.string(name, "", check(text -> text.length() <= MAX_SECRET_BYTES, problem))
                .with(Setting.Trait.SECRET);
    }

    private static Setting<Integer> port(Config config, String name) {
        return config.integer(name, 0, 0, NodeAddress.MAX_PORT);
    }

    private static Optional<ExternalAddress> external(String text) {
        Optional<ExternalAddress> address = ExternalAddress.parse(text);
        if (address.isEmpty() && !text.isEmpty()) {
            throw new InvalidValueException("it must be host:port or [IPv6 address]:port, or empty for none");
        }
        return address;
    }

    private static String hostname(String text) {
        if (text.length() > NodeNames.MAX_NAME_LENGTH) {
            throw new InvalidValueException("Hostnames must be less than 256 characters");
        }
        return check(NodeNames::isHostname, "Hostnames may only contain alphanumeric characters, hyphens or dots")
                .apply(text);
    }

    private static UnaryOperator<String> check(Predicate<String> isValid, String problem) {
        return text -> {
            if (!isValid.test(text)) {
                throw new InvalidValueException(problem);
            }
            return text;
        };
    }
}
