package dev.redshank.e2e.clients;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

interface ExporterCases {
    SharedCluster cluster();

    @Test
    default void theExporterReportsWhatDashboardsRead() throws IOException {
        String key = "{exporter}big";
        Server node = cluster().owner(key);
        Wire wire = cluster().connect(node);
        try (Exporter exporter = new Exporter(node)) {
            eventually(() -> assertThat(exporter.scrape()).containsEntry("redis_up", 1.0));
            assertThat(wire.call("FLUSHALL", "SYNC")).hasToString("+OK");
            assertThat(wire.call("CONFIG", "RESETSTAT")).hasToString("+OK");
            Map<String, Double> before = exporter.scrape();

            int bytes = 1_000_000;
            wire.call("SET", key, "x".repeat(bytes), "EX", 3600);
            wire.call("SET", "{exporter}small", "x");
            wire.call("SET", "{exporter}brief", "x", "PX", 1);
            IntStream.range(0, 3).forEach(_ -> wire.call("GET", key));
            IntStream.range(0, 2).forEach(_ -> wire.call("GET", "{exporter}missing"));
            wire.call("LPUSH", key, "wrong type");
            cluster().connect(node).send("BLPOP", "{exporter}queue", 0).flush();
            eventually(() ->
                    assertThat(wire.info()).containsEntry("expired_keys", "1").containsEntry("blocked_clients", "1"));
            Map<String, Double> after = exporter.scrape();
            wire.call("LPUSH", "{exporter}queue", "release");

            assertExactValues(after);
            assertPositiveValues(after);
            Map.of(
                            "redis_memory_used_bytes",
                            bytes / 2,
                            "redis_net_input_bytes_total",
                            bytes,
                            "redis_net_output_bytes_total",
                            3 * bytes,
                            "redis_commands_processed_total",
                            9)
                    .forEach((name, least) -> assertThat(after.get(name) - before.get(name))
                            .as("growth of " + name)
                            .isGreaterThanOrEqualTo(least));
            assertThat(after).containsEntry("redis_process_id", (double) node.pid());
            assertThat(after.keySet())
                    .anyMatch(name -> name.startsWith("redis_instance_info{")
                            && name.contains("redis_mode=\"cluster\"")
                            && name.contains("role=\"master\""));
        }
    }

    private static void assertExactValues(Map<String, Double> samples) {
        assertThat(samples)
                .containsEntry("redis_up", 1.0)
                .containsEntry("redis_exporter_last_scrape_error{err=\"\"}", 0.0)
                .containsEntry("redis_db_keys{db=\"db0\"}", 2.0)
                .containsEntry("redis_db_keys_expiring{db=\"db0\"}", 1.0)
                .containsEntry("redis_keyspace_hits_total", 3.0)
                .containsEntry("redis_keyspace_misses_total", 2.0)
                .containsEntry("redis_expired_keys_total", 1.0)
                .containsEntry("redis_evicted_keys_total", 0.0)
                .containsEntry("redis_commands_total{cmd=\"get\"}", 5.0)
                .containsEntry("redis_commands_failed_calls_total{cmd=\"lpush\"}", 1.0)
                .containsEntry("redis_errors_total{err=\"WRONGTYPE\"}", 1.0)
                .containsEntry("redis_blocked_clients", 1.0)
                .containsEntry("redis_rejected_connections_total", 0.0)
                .containsEntry("redis_connected_slaves", 0.0)
                .containsEntry("redis_memory_max_bytes", 0.0)
                .containsEntry("redis_cluster_state", 1.0)
                .containsEntry("redis_cluster_slots_ok", 16_384.0)
                .containsEntry("redis_cluster_known_nodes", 3.0)
                .containsKeys("redis_uptime_in_seconds", "redis_slowlog_length", "redis_rdb_changes_since_last_save");
    }

    private static void assertPositiveValues(Map<String, Double> samples) {
        assertThat(List.of(
                        "redis_connected_clients",
                        "redis_config_maxclients",
                        "redis_connections_received_total",
                        "redis_commands_duration_seconds_total{cmd=\"get\"}",
                        "redis_cpu_user_seconds_total",
                        "redis_memory_used_rss_bytes",
                        "redis_mem_fragmentation_ratio",
                        "redis_rdb_last_save_timestamp_seconds"))
                .allSatisfy(name -> assertThat(samples.get(name)).as(name).isPositive());
    }
}
