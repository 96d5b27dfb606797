package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.RedisClusterSpec;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The settings that nodes start with. They are kept in the ConfigMap, and trail the spec until a node has accepted them.
 *
 * @param revision rises with each change that needs a restart, and so outdates the pods
 */
public record NodeConfig(SortedMap<String, String> settings, int revision) {
    public static final int PORT = 6379;
    static final String FILE = "node.conf";

    private static final String SETTING_PREFIX = "setting.";
    private static final String REVISION_KEY = "revision";

    /** A replica must stay in its pod's shard, because that is how shards are placed and removed. */
    private static final String FIXED = """
            port %d
            cluster-enabled yes
            cluster-allow-replica-migration no
            """.formatted(PORT);

    private static final Map<String, String> DEFAULTS =
            Map.of("cluster-node-timeout", "5000", "cluster-require-full-coverage", "no");

    public static SortedMap<String, String> wanted(RedisClusterSpec spec) {
        SortedMap<String, String> settings = new TreeMap<>(DEFAULTS);
        if (spec.config() != null) {
            settings.putAll(spec.config());
        }
        return settings;
    }

    public static NodeConfig from(ConfigMap configMap) {
        SortedMap<String, String> settings = new TreeMap<>();
        configMap.getData().forEach((key, value) -> {
            if (key.startsWith(SETTING_PREFIX)) {
                settings.put(key.substring(SETTING_PREFIX.length()), value);
            }
        });
        return new NodeConfig(settings, Integer.parseInt(configMap.getData().getOrDefault(REVISION_KEY, "0")));
    }

    public ConfigMap toConfigMap(Names names) {
        Map<String, String> data = new TreeMap<>(Map.of(FILE, file(), REVISION_KEY, Integer.toString(revision)));
        settings.forEach((directive, value) -> data.put(SETTING_PREFIX + directive, value));
        return new ConfigMapBuilder()
                .withMetadata(names.metadata(names.configMap(), names.labels()))
                .withData(data)
                .build();
    }

    public String file() {
        StringBuilder file = new StringBuilder(FIXED);
        settings.forEach((directive, value) -> file.append(line(directive, value)));
        return file.toString();
    }

    /** Quotes the value, so that whatever it holds it stays one argument of one directive. */
    public static String line(String directive, String value) {
        StringBuilder line = new StringBuilder(directive).append(" \"");
        for (byte b : value.getBytes(UTF_8)) {
            if (b >= ' ' && b <= '~' && b != '"' && b != '\\') {
                line.append((char) b);
            } else {
                line.append("\\x%02x".formatted(b));
            }
        }
        return line.append("\"\n").toString();
    }
}
