package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.RedisClusterSpec;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The settings that nodes start with. A change in the spec gets here only after a node has accepted it.
 *
 * @param revision rises with each change that needs a restart, and so outdates the pods
 */
public record NodeConfig(SortedMap<String, String> settings, int revision) {
    public static final int PORT = 6379;
    public static final String ANNOUNCE_EXTERNAL = "cluster-announce-external";

    public static final String ZONE = "availability-zone";
    public static final String SYNC_ZONES = "sync-replicas-zones";
    static final int BUS_PORT = PORT + 10_000;
    static final int EXTERNAL_PORT = 6380;
    static final int PRIMARY_PORT = 6381;
    static final int METRICS_PORT = 9121;

    private static final String SYNC_REPLICAS = "sync-replicas";
    private static final String CROSS_SLOT = "cluster-allow-cross-slot";
    private static final String ENDPOINT_TYPE = "cluster-preferred-endpoint-type";

    /**
     * Replica migration is off, because shards are placed and removed by their pods, so a replica must stay in its
     * pod's shard.
     */
    private static final String FIXED = """
            port %d
            cluster-enabled yes
            cluster-allow-replica-migration no
            """.formatted(PORT);

    private static final Map<String, String> DEFAULTS =
            Map.of("cluster-node-timeout", "5000", "cluster-require-full-coverage", "no");

    private static SortedMap<String, String> wanted(RedisClusterSpec spec) {
        SortedMap<String, String> settings = new TreeMap<>(DEFAULTS);
        if (spec.tls() != null) {
            // Clients are redirected to hostnames, because a certificate cannot name the addresses of pods.
            settings.put(ENDPOINT_TYPE, "hostname");
        }
        if (spec.config() != null) {
            settings.putAll(spec.config());
        }
        return settings;
    }

    /**
     * The settings that the spec asks for next. A feature that was never on is not named, since an older node would
     * refuse it. One that is turned off stays named, since removing a directive takes a restart.
     */
    public SortedMap<String, String> next(RedisClusterSpec spec, int syncReplicas) {
        SortedMap<String, String> next = wanted(spec);
        if (syncReplicas > 0 || settings.containsKey(SYNC_REPLICAS)) {
            next.put(SYNC_REPLICAS, Integer.toString(syncReplicas));
        }
        if (spec.crossSlot() || settings.containsKey(CROSS_SLOT)) {
            next.put(CROSS_SLOT, spec.crossSlot() ? "yes" : "no");
        }
        return next;
    }

    public static NodeConfig first(RedisClusterSpec spec) {
        return new NodeConfig(
                new NodeConfig(new TreeMap<>(), 0).next(spec, spec.durability().syncReplicas()), 0);
    }

    public int syncReplicas() {
        return Integer.parseInt(settings.getOrDefault(SYNC_REPLICAS, "0"));
    }

    public boolean redirectsToHostnames() {
        return "hostname".equalsIgnoreCase(settings.get(ENDPOINT_TYPE));
    }

    public String file() {
        return FIXED + lines(settings);
    }

    public static String lines(Map<String, String> directives) {
        StringBuilder lines = new StringBuilder();
        directives.forEach((directive, value) -> lines.append(line(directive, List.of(value))));
        return lines.toString();
    }

    /** Quotes the values, so that whatever each holds it stays one argument of one directive. */
    static String line(String directive, List<String> values) {
        StringBuilder line = new StringBuilder(directive);
        for (String value : values) {
            line.append(" \"");
            for (byte b : value.getBytes(UTF_8)) {
                if (b >= ' ' && b <= '~' && b != '"' && b != '\\') {
                    line.append((char) b);
                } else {
                    line.append("\\x%02x".formatted(b));
                }
            }
            line.append('"');
        }
        return line.append('\n').toString();
    }
}
