package dev.redshank.operator.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.nodes.AppliedSettings;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.nodes.LocalServers;
import dev.redshank.operator.nodes.NodeConnections;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.NodeConfig;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigReconcilerTest {
    private static final NodeConfig ACCEPTED = config(Map.of("maxmemory", "10mb"), 4);

    private final ProblemCollector problems = new ProblemCollector();
    private LocalServers servers;

    private static NodeConfig config(Map<String, String> settings, int revision) {
        return new NodeConfig(new TreeMap<>(settings), revision);
    }

    @BeforeEach
    void startOneServer(@TempDir Path directory) {
        servers = new LocalServers(directory, "redis-server");
        servers.operator().edit(1, 0);
        servers.runUntil(step -> step instanceof Step.Assign);
    }

    @AfterEach
    void stopIt() {
        servers.close();
    }

    private NodeConfig validate(Map<String, String> wanted) {
        try (NodeConnections connections = servers.connections()) {
            return new ConfigReconciler(new ConfigClient(connections), new AppliedSettings(), problems, _ -> {})
                    .validate(servers.observe(connections).nodes(), false, ACCEPTED, new TreeMap<>(wanted));
        }
    }

    @Test
    void aLiveSettingNeedsNoRestart() {
        assertThat(validate(Map.of("maxmemory", "20mb"))).isEqualTo(config(Map.of("maxmemory", "20mb"), 4));
    }

    @Test
    void aFixedOrRemovedSettingNeedsOne() {
        Map<String, String> fixed = Map.of("maxmemory", "10mb", "tcp-backlog", "100");
        assertThat(validate(fixed)).isEqualTo(config(fixed, 5));
        assertThat(validate(Map.of())).isEqualTo(config(Map.of(), 5));
    }

    @Test
    void anInvalidSettingIsReportedAndKeepsItsOldValue() {
        assertThat(validate(Map.of("maxmemory", "plenty", "no-such-thing", "1")))
                .isEqualTo(ACCEPTED);
        assertThat(problems.problems())
                .satisfiesExactly(
                        first -> assertThat(first.message()).contains("spec.config.maxmemory"),
                        second -> assertThat(second.message()).contains("spec.config.no-such-thing"));
    }

    @Test
    void acceptedSettingsReachARunningNode() {
        try (NodeConnections connections = servers.connections()) {
            new ConfigReconciler(new ConfigClient(connections), new AppliedSettings(), problems, _ -> {})
                    .apply(servers.observe(connections).nodes(), ACCEPTED);
        }
        try (NodeConnections connections = servers.connections()) {
            assertThat(servers.observe(connections).nodes().getFirst().info().maxBytes())
                    .isEqualTo(10 << 20);
        }
    }
}
