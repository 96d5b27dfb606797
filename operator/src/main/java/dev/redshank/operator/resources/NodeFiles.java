package dev.redshank.operator.resources;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The contents of the ConfigMap that nodes start from.
 *
 * @param oldImage the last image that proved to hold a node of the first release, or empty
 * @param zones the zones that pods have been in since writes began to need two; empty while they need one, so that no
 *     file names a directive that release 0.2.3 refuses
 */
public record NodeFiles(NodeConfig config, String oldImage, NavigableSet<String> zones) {
    static final String CONFIG_FILE = "node.conf";

    /** Ends the name of the file with a pod's external address, which lets it restart while the operator is down. */
    static final String EXTERNAL_SUFFIX = ".external";

    private static final String SETTING_PREFIX = "setting.";
    private static final String REVISION_KEY = "revision";
    private static final String OLD_IMAGE_KEY = "old-image";

    private static final String ZONES_KEY = "zones";

    public NodeFiles(NodeConfig config, String oldImage) {
        this(config, oldImage, new TreeSet<>());
    }

    /** The file that gives a node this zone, which lets it restart while the operator is down. */
    static String zoneFile(String zone) {
        return "zone-" + zone + ".conf";
    }

    /** The value of sync-replicas-zones. */
    public int syncZones() {
        return zones.isEmpty() ? 1 : 2;
    }

    public static NodeFiles from(ConfigMap configMap) {
        Map<String, String> data = configMap.getData();
        SortedMap<String, String> settings = new TreeMap<>();
        data.forEach((key, value) -> {
            if (key.startsWith(SETTING_PREFIX)) {
                settings.put(key.substring(SETTING_PREFIX.length()), value);
            }
        });
        return new NodeFiles(
                new NodeConfig(settings, Integer.parseInt(data.getOrDefault(REVISION_KEY, "0"))),
                data.getOrDefault(OLD_IMAGE_KEY, ""),
                new TreeSet<>(data.getOrDefault(ZONES_KEY, "").lines().toList()));
    }

    /** Builds the ConfigMap. The external addresses are keyed by pod name. */
    public ConfigMap toConfigMap(ResourceNames names, Map<String, String> externalAddresses) {
        Map<String, String> data =
                new TreeMap<>(Map.of(CONFIG_FILE, config.file(), REVISION_KEY, Integer.toString(config.revision())));
        config.settings().forEach((directive, value) -> data.put(SETTING_PREFIX + directive, value));
        externalAddresses.forEach((pod, address) ->
                data.put(pod + EXTERNAL_SUFFIX, NodeConfig.lines(Map.of(NodeConfig.ANNOUNCE_EXTERNAL, address))));
        if (!zones.isEmpty()) {
            data.put(
                    CONFIG_FILE,
                    config.file() + NodeConfig.lines(Map.of(NodeConfig.SYNC_ZONES, Integer.toString(syncZones()))));
            data.put(ZONES_KEY, String.join("\n", zones));
            zones.forEach(zone -> data.put(zoneFile(zone), NodeConfig.lines(Map.of(NodeConfig.ZONE, zone))));
        }
        if (!oldImage.isEmpty()) {
            data.put(OLD_IMAGE_KEY, oldImage);
        }
        return new ConfigMapBuilder()
                .withMetadata(names.metadata(names.configMap(), names.labels()))
                .withData(data)
                .build();
    }
}
