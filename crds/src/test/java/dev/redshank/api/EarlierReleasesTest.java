package dev.redshank.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Resources that a release accepted must be read whole by every later one. Together they set each of its fields. */
class EarlierReleasesTest {
    private static final YAMLMapper YAML = new YAMLMapper();
    private static final Map<String, Class<? extends HasMetadata>> KINDS =
            Map.of("RedisCluster", RedisCluster.class, "RedisClusterBackup", RedisClusterBackup.class);

    static List<Path> stored() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("../e2e/src/test/resources/stored"))) {
            return files.filter(file -> file.toString().endsWith(".yaml")).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("stored")
    void theTypesLoseNoField(Path file) throws IOException {
        JsonNode stored = YAML.readTree(file.toFile());
        KubernetesSerialization serialization = new KubernetesSerialization();
        String written = serialization.asJson(serialization.unmarshal(Files.readString(file), kindOf(stored)));
        assertThat(leaves("", YAML.readTree(written))).containsAllEntriesOf(leaves("", stored));
    }

    /** Only an API server evaluates the schema's CEL rules. */
    @ParameterizedTest
    @MethodSource("stored")
    void theSchemaAcceptsIt(Path file) throws IOException {
        JsonNode stored = YAML.readTree(file.toFile());
        assertThat(JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V4)
                        .getSchema(Schemas.of(kindOf(stored)))
                        .validate(stored))
                .isEmpty();
    }

    private static Class<? extends HasMetadata> kindOf(JsonNode resource) {
        return KINDS.get(resource.get("kind").asText());
    }

    /** The values by path, so that a later release may add fields with defaults. */
    private static Map<String, JsonNode> leaves(String path, JsonNode node) {
        Map<String, JsonNode> leaves = new TreeMap<>();
        if (node.isValueNode()) {
            leaves.put(path, node);
        }
        node.properties().forEach(field -> leaves.putAll(leaves(path + "/" + field.getKey(), field.getValue())));
        for (int i = 0; node.has(i); i++) {
            leaves.putAll(leaves(path + "/" + i, node.get(i)));
        }
        return leaves;
    }
}
