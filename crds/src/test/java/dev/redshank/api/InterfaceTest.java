package dev.redshank.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Nothing that 0.2.3 offered may go. Additions need no change here. */
class InterfaceTest {
    private static final Path LISTS = Path.of("src/test/resources/interface/0.2.3");

    @Test
    void theCrdsHaveTheirFields() throws IOException {
        List<String> fields = paths("RedisCluster", Schemas.of(RedisCluster.class));
        fields.addAll(paths("RedisClusterBackup", Schemas.of(RedisClusterBackup.class)));
        assertThat(fields).containsAll(Files.readAllLines(LISTS.resolve("crd-fields.txt")));
    }

    /** Helm refuses a value that the chart's schema lacks. */
    @Test
    void theChartHasItsValues() throws IOException {
        JsonNode schema = new ObjectMapper().readTree(new File(Chart.DIRECTORY, "values.schema.json"));
        assertThat(paths("Values", schema)).containsAll(Files.readAllLines(LISTS.resolve("chart-values.txt")));
    }

    /** Every field below this one, and every value of an enumeration as {@code path=value}. */
    private static List<String> paths(String path, JsonNode schema) {
        List<String> paths = new ArrayList<>();
        schema.path("enum").forEach(value -> paths.add(path + "=" + value.asText()));
        schema.path("properties").properties().forEach(field -> {
            paths.add(path + "." + field.getKey());
            paths.addAll(paths(path + "." + field.getKey(), field.getValue()));
        });
        if (schema.has("items")) {
            paths.addAll(paths(path + "[]", schema.get("items")));
        }
        return paths;
    }
}
