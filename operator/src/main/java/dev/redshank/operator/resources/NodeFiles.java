package dev.redshank.operator.resources;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The contents of the ConfigMap that nodes start from.
 *
 * @param oldImage the last image that proved to hold a node of the first release, or empty
 */
public record NodeFiles(NodeConfig config, String oldImage) {
    static final String CONFIG_FILE = "node.conf";

    /** Ends the name of the file with a pod's external address, which lets it restart while the operator is down. */
    static final String EXTERNAL_SUFFIX = ".external";

    private static final String SETTING_PREFIX = "setting.";
    private static final String REVISION_KEY = "revision";
    private static final String OLD_IMAGE_KEY = "old-image";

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
                data.getOrDefault(OLD_IMAGE_KEY, ""));
    }

    /** Builds the ConfigMap. The external addresses are keyed by pod name. */
    public ConfigMap toConfigMap(ResourceNames names, Map<String, String> externalAddresses) {
        Map<String, String> data =
                new TreeMap<>(Map.of(CONFIG_FILE, config.file(), REVISION_KEY, Integer.toString(config.revision())));
        config.settings().forEach((directive, value) -> data.put(SETTING_PREFIX + directive, value));
        externalAddresses.forEach((pod, address) ->
                data.put(pod + EXTERNAL_SUFFIX, NodeConfig.lines(Map.of(NodeConfig.ANNOUNCE_EXTERNAL, address))));
        if (!oldImage.isEmpty()) {
            data.put(OLD_IMAGE_KEY, oldImage);
        }
        return new ConfigMapBuilder()
                .withMetadata(names.metadata(names.configMap(), names.labels()))
                .withData(data)
                .build();
    }
}
