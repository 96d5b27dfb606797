package dev.redshank.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The alerts, the dashboard and the PodMonitors, as the chart installs them. */
class MonitoringTest {
    private static final String RUNBOOK = "https://wiki.example.com/redshank";
    private static final Path ALERT_TESTS = Path.of("src/test/resources/alerts-test.yaml");

    private static Chart chart;
    private static JsonNode rules;
    private static JsonNode dashboard;

    @TempDir
    Path directory;

    @BeforeAll
    static void render() throws IOException {
        chart = Chart.render(
                "monitoring.podMonitors=true",
                "monitoring.alerts=true",
                "monitoring.dashboard=true",
                "monitoring.runbookUrl=" + RUNBOOK,
                "watchNamespaces={red}");
        rules = chart.only("PrometheusRule").get("spec");
        dashboard = new ObjectMapper()
                .readTree(chart.only("ConfigMap").at("/data/redshank.json").asText());
    }

    @Test
    void promtoolAcceptsTheRules() throws IOException {
        assertThat(checkRules(rules))
                .contains("SUCCESS: " + rules.findValues("alert").size() + " rules");
    }

    @Test
    void eachAlertFiresOnItsFaultAlone() throws IOException {
        assertThat(Peer.PROMTOOL.call("test", "rules", ALERT_TESTS.toString())).contains("SUCCESS");
        assertThat(new YAMLMapper().readTree(ALERT_TESTS.toFile()).findValuesAsText("alertname"))
                .hasSameElementsAs(rules.findValuesAsText("alert"));
    }

    @Test
    void eachAlertLinksToItsEntryInTheRunbook() throws IOException {
        List<String> entries = matches("(?<=\n## )\\w+", Files.readString(Path.of("../docs/runbook.md")));

        assertThat(rules.findValuesAsText("alert")).isEqualTo(entries);
        assertThat(rules.findValuesAsText("runbook_url"))
                .isEqualTo(entries.stream()
                        .map(entry -> RUNBOOK + "#" + entry.toLowerCase(Locale.ROOT))
                        .toList());
    }

    @Test
    void theDashboardsQueriesParse() throws IOException {
        List<Map<String, String>> queries = dashboard.findValuesAsText("expr").stream()
                .map(query -> Map.of("record", "panel", "expr", query.replace("$__rate_interval", "1m")))
                .toList();

        assertThat(queries).hasSizeGreaterThanOrEqualTo(dashboard.get("panels").size());
        assertThat(checkRules(Map.of("groups", List.of(Map.of("name", "dashboard", "rules", queries)))))
                .contains("SUCCESS");
    }

    /** The node's MetricsIT and the operator's HttpEndpointsTest prove that this list is what they serve. */
    @Test
    void everyMetricThatIsUsedIsInTheManual() throws IOException {
        List<String> listed = matches("(?<=\n\\| `)redshank_\\w+", Files.readString(Path.of("../docs/monitoring.md")));

        assertThat(matches("redshank_\\w+", (rules + " " + dashboard).replace("_seconds_bucket", "_seconds")))
                .isNotEmpty()
                .isSubsetOf(listed);
    }

    @Test
    void podMonitorsFollowTheWatchedNamespacesAndSetTheLabelsThatQueriesUse() {
        JsonNode nodes = chart.all("PodMonitor").getFirst().get("spec");

        assertThat(nodes.at("/namespaceSelector")).hasToString("{\"matchNames\":[\"red\"]}");
        assertThat(nodes.findValuesAsText("targetLabel")).contains("redis_cluster", "shard");
        assertThat(rules.toString())
                .contains("job=\\\"" + nodes.findValue("replacement").asText() + "\\\"");
        assertThat(chart.all("PodMonitor").getLast().findValue("port"))
                .isEqualTo(chart.only("Deployment").findValue("ports").at("/0/name"));
    }

    private String checkRules(Object groups) throws IOException {
        Path file = Files.writeString(directory.resolve("rules.yaml"), new YAMLMapper().writeValueAsString(groups));
        return Peer.PROMTOOL.call("check", "rules", "--lint=none", file.toString());
    }

    private static List<String> matches(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group())
                .toList();
    }
}
