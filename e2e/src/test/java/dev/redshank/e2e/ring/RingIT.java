package dev.redshank.e2e.ring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Client-side sharding over standalone nodes. */
class RingIT {
    private static final int USERS = 300;
    private static final long DAY_SECONDS = 86_400;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aRingSpreadsKeysByWeight() throws IOException, ReflectiveOperationException {
        List<Server> nodes = SERVERS.start(3, Product.REDSHANK);
        Map<Server, Integer> weights = new LinkedHashMap<>();
        nodes.forEach(node -> weights.put(node, node.equals(nodes.getLast()) ? 2 : 1));

        try (Ring ring = new Ring(weights)) {
            List<String> keys = fill(ring);

            for (int i = 0; i < USERS; i++) {
                assertThat(ring.call("get", "name:" + i)).isEqualTo("é" + i);
                assertThat(ring.call("hgetAll", "user:" + i)).isEqualTo(Map.of("visits", "" + i));
            }
            assertThat(ring.call("lrange", "queue", 0L, -1L)).isEqualTo(List.of("a", "b"));
            for (Server node : nodes) {
                List<String> held = node.call("KEYS", "*").texts();
                assertThat(new HashSet<>(held))
                        .isEqualTo(keys.stream()
                                .filter(key -> ring.portOf(key) == node.port())
                                .collect(Collectors.toSet()));
                assertThat((double) held.size() / keys.size()).isCloseTo(weights.get(node) / 4.0, within(0.07));
            }
        }
    }

    /** Returns the keys. */
    private static List<String> fill(Ring ring) {
        List<String> keys = new ArrayList<>(List.of("queue", "tags", "scores"));
        ring.call("rpush", "queue", new String[] {"a", "b"});
        ring.call("sadd", "tags", new String[] {"red"});
        ring.call("zadd", "scores", 1.5, "ann");
        for (int i = 0; i < USERS; i++) {
            ring.call("setex", "name:" + i, DAY_SECONDS, "é" + i);
            ring.call("hincrBy", "user:" + i, "visits", (long) i);
            keys.addAll(List.of("name:" + i, "user:" + i));
        }
        return keys;
    }
}
