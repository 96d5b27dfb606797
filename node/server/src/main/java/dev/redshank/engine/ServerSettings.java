package dev.redshank.engine;

import static dev.redshank.config.Setting.Trait.STARTUP_ONLY;
import static dev.redshank.config.Setting.Trait.WORDS;

import dev.redshank.cluster.topology.NodeNames;
import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.RepeatedDirective;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;
import dev.redshank.config.Values;
import dev.redshank.config.WorkingDirectory;
import dev.redshank.log.Log;
import dev.redshank.resp.Doubles;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The directives for the process and its connections. */
public final class ServerSettings {
    /** The value of enable-debug-command and enable-protected-configs: which connections are allowed. */
    public enum Permission {
        NO,
        YES,
        LOCAL;

        public boolean allows(Client client) {
            return this == YES || (this == LOCAL && client.remoteAddress().isLocal());
        }
    }

    /** The values of supervised. */
    public enum Supervision {
        UPSTART,
        SYSTEMD,
        AUTO,
        NO
    }

    private static final int ANY = Integer.MAX_VALUE;
    private static final long MEGABYTE = 1024 * 1024;
    private static final int MAX_BIND_ADDRESSES = 16;
    private static final int SENTINEL_PORT = 26379;

    public final WorkingDirectory directory;
    public final TlsSettings tls;
    public final Setting<Integer> port;
    public final Setting<Integer> externalPort;
    public final Setting<Integer> primaryPort;
    public final Setting<List<String>> bind;
    /** The address that this node's own connections come from, or an empty text. */
    public final Setting<String> sourceAddress;

    public final Setting<String> unixSocket;
    public final Setting<Integer> unixSocketPermissions;
    public final Setting<Boolean> protectedMode;
    public final Setting<Integer> tcpBacklog;
    public final Setting<Integer> tcpKeepAliveSeconds;
    public final Setting<Integer> idleTimeoutSeconds;
    public final Setting<Integer> maxClients;
    public final Setting<Long> maxBulkBytes;
    public final Setting<Long> queryBufferBytes;
    public final Setting<OutputLimits> outputLimits;
    public final Setting<Log.Level> logLevel;
    public final Setting<String> logFile;
    public final Setting<String> pidFile;
    public final Setting<Boolean> daemonize;
    public final Setting<Integer> hz;
    public final Setting<String> availabilityZone;
    public final Setting<Permission> debugCommand;
    public final Setting<Permission> protectedConfigs;

    public final Setting<Boolean> latencyTracking;
    public final Setting<List<Double>> latencyPercentiles;

    public final RepeatedDirective renamedCommands;

    private final Setting<Boolean> clusterEnabled;

    /** The value of maxmemory-clients: bytes or, if negative, a percentage of maxmemory. */
    private final Setting<Long> clientMemory;

    private final Setting<Supervision> supervised;
    private boolean sentinel;

    public ServerSettings(Config config, Path currentDirectory) {
        directory = new WorkingDirectory(config, currentDirectory);
        tls = new TlsSettings(config, directory);
        port = config.integer("port", 6379, 0, 65535);
        externalPort = config.integer("external-port", 0, 0, 65535).with(STARTUP_ONLY);
        primaryPort = config.integer("primary-port", 0, 0, 65535).with(STARTUP_ONLY);
        bind = config.define(
                        "bind",
                        List.of("*", "-::*"),
                        Syntax.of(ServerSettings::parseBind, list -> String.join(" ", list)))
                .with(WORDS);
        sourceAddress = config.string("bind-source-addr", "", ServerSettings::checkAddress);
        supervised = config.choice("supervised", Supervision.NO).with(STARTUP_ONLY);
        unixSocket = config.string("unixsocket", "").with(STARTUP_ONLY);
        unixSocketPermissions = config.define(
                        "unixsocketperm", 0, Syntax.of(ServerSettings::parseMode, Integer::toOctalString))
                .with(STARTUP_ONLY);
        protectedMode = config.bool("protected-mode", true);
        availabilityZone = config.string("availability-zone", "", ServerSettings::checkZone);
        tcpBacklog = config.integer("tcp-backlog", 511, 0, ANY).with(STARTUP_ONLY);
        tcpKeepAliveSeconds = config.integer("tcp-keepalive", 300, 0, ANY);
        idleTimeoutSeconds = config.integer("timeout", 0, 0, ANY);
        maxClients = config.integer("maxclients", 10_000, 1, ANY);
        maxBulkBytes = config.memory("proto-max-bulk-len", 512 * MEGABYTE, MEGABYTE, 1000 * MEGABYTE);
        queryBufferBytes = config.memory("client-query-buffer-limit", 1024 * MEGABYTE, MEGABYTE, 2000 * MEGABYTE);
        outputLimits = config.define("client-output-buffer-limit", OutputLimits.DEFAULT, OutputLimits.SYNTAX)
                .with(WORDS);
        clientMemory = config.define(
                "maxmemory-clients",
                0L,
                Syntax.of(ServerSettings::parseClientMemory, n -> n < 0 ? -n + "%" : n.toString()));
        clusterEnabled = config.bool("cluster-enabled", false).with(STARTUP_ONLY);

        logLevel = config.choice("loglevel", Log.Level.NOTICE);
        logFile = config.string("logfile", "").with(STARTUP_ONLY);
        pidFile = config.string("pidfile", "").with(STARTUP_ONLY);
        daemonize = config.bool("daemonize", false).with(STARTUP_ONLY);
        hz = config.define(
                "hz", 10, Syntax.of(text -> Math.clamp(Values.number(text, 0, ANY), 1, 500), String::valueOf));
        debugCommand = config.choice("enable-debug-command", Permission.NO).with(STARTUP_ONLY);
        protectedConfigs =
                config.choice("enable-protected-configs", Permission.NO).with(STARTUP_ONLY);
        renamedCommands = config.repeated("rename-command");

        latencyTracking = config.bool("latency-tracking", true);
        latencyPercentiles = config.define(
                        "latency-tracking-info-percentiles",
                        List.of(50.0, 99.0, 99.9),
                        Syntax.of(
                                ServerSettings::parsePercentiles,
                                list -> list.stream().map(Doubles::format).collect(Collectors.joining(" "))))
                .with(WORDS);
    }

    /** Sets Sentinel's defaults. Call it before the config file is read, so that the file can override them. */
    public void useSentinelMode() {
        sentinel = true;
        port.set(SENTINEL_PORT);
        protectedMode.set(false);
    }

    /** Who supervises the process. As in Redis, the environment must confirm the directive. */
    public Supervision supervision() {
        Supervision asked = supervised.get();
        if ((asked == Supervision.UPSTART || asked == Supervision.AUTO) && System.getenv("UPSTART_JOB") != null) {
            return Supervision.UPSTART;
        }
        boolean systemd =
                (asked == Supervision.SYSTEMD || asked == Supervision.AUTO) && System.getenv("NOTIFY_SOCKET") != null;
        return systemd ? Supervision.SYSTEMD : Supervision.NO;
    }

    public boolean isSentinel() {
        return sentinel;
    }

    /** The mode as INFO and HELLO name it. */
    public String mode() {
        if (sentinel) {
            return "sentinel";
        }
        return isCluster() ? "cluster" : "standalone";
    }

    /** The port for clients with or without TLS. If the node listens on only one of the two, it is that one. */
    public int clientPort(boolean withTls) {
        return port.get() == 0 || (withTls && tls.port.get() != 0) ? tls.port.get() : port.get();
    }

    public boolean isCluster() {
        return clusterEnabled.get();
    }

    /** The value of maxmemory-clients in bytes, or 0 for no limit. */
    public long clientMemoryBytes(long maxmemory) {
        return clientMemory.get() < 0 ? maxmemory / 100 * -clientMemory.get() : clientMemory.get();
    }

    private static List<String> parseBind(String text) {
        if (Values.words(text).size() > MAX_BIND_ADDRESSES) {
            throw new InvalidValueException("Too many bind addresses specified.");
        }
        return Values.words(text);
    }

    private static String checkAddress(String text) {
        try {
            InetAddress _ = InetAddress.ofLiteral(text.isEmpty() ? "0.0.0.0" : text);
        } catch (IllegalArgumentException _) {
            throw new InvalidValueException("argument must be an IP address");
        }
        return text;
    }

    private static int parseMode(String text) {
        if (!text.matches("0*[0-7]{1,3}")) {
            throw new InvalidValueException("argument must be an octal number between 0 and 777");
        }
        return Integer.parseInt(text, 8);
    }

    private static long parseClientMemory(String text) {
        if (!text.endsWith("%")) {
            return Values.memory(text, 0, Long.MAX_VALUE);
        }
        long percent = Values.number(text.substring(0, text.length() - 1), 0, Long.MAX_VALUE);
        if (percent > 100) {
            throw new InvalidValueException("percentage argument must be less or equal to 100");
        }
        return -percent;
    }

    private static List<Double> parsePercentiles(String text) {
        List<Double> percentiles =
                Values.words(text).stream().map(Doubles::parse).toList();
        if (!percentiles.stream().allMatch(percentile -> percentile >= 0 && percentile <= 100)) {
            throw new InvalidValueException("latency-tracking-info-percentiles must be numbers between 0.0 and 100.0");
        }
        return percentiles;
    }

    private static String checkZone(String name) {
        if (!NodeNames.isZone(name)) {
            throw new InvalidValueException("it must be at most " + NodeNames.MAX_ZONE_LENGTH
                    + " letters, digits, dots, hyphens or underscores");
        }
        return name;
    }
}
