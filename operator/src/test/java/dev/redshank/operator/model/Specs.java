package dev.redshank.operator.model;

import com.fasterxml.jackson.core.type.TypeReference;
import dev.redshank.api.RedisCluster;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.HashMap;
import java.util.Map;

public final class Specs {
    private Specs() {}

    /** Cluster demo in namespace shop. The fields are in YAML's flow style, and a later one replaces an earlier. */
    public static RedisCluster cluster(String fields) {
        Map<String, Object> spec = new HashMap<>(parse("shards: 3, replicasPerShard: 1, storage: {size: 8Gi}"));
        spec.putAll(parse(fields));
        return Serialization.unmarshal(
                "{\"metadata\": {\"name\": \"demo\", \"namespace\": \"shop\", \"uid\": \"u\"}, \"spec\": "
                        + Serialization.asJson(spec) + "}",
                RedisCluster.class);
    }

    private static Map<String, Object> parse(String fields) {
        return Serialization.unmarshal(
                        "fields: {" + fields + "}", new TypeReference<Map<String, Map<String, Object>>>() {})
                .get("fields");
    }
}
