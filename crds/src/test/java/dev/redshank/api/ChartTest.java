package dev.redshank.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChartTest {
    private static final String POD = "/spec/template/spec";

    @Test
    void helmFindsNoFault() {
        assertThat(Peer.HELM.call("lint", "--strict", "--kube-version=1.29.0", Chart.DIRECTORY))
                .contains("0 chart(s) failed");
    }

    @Test
    void theChartHasTheProjectsVersion() throws IOException {
        String version = new YAMLMapper()
                .readTree(Path.of(Chart.DIRECTORY, "Chart.yaml").toFile())
                .get("appVersion")
                .asText();
        assertThat(Path.of("../pom.xml")).content().contains("\n  <version>" + version + "</version>");
        assertThat(Chart.render().text()).contains("redshank-operator:" + version, "redshank-node:" + version);
    }

    @Test
    void byDefaultOneReplicaWatchesEverythingAndHoldsNoLease() {
        Chart chart = Chart.render();

        assertThat(variables(chart)).containsOnlyKeys("REDSHANK_NODE_IMAGE");
        assertThat(chart.only("Deployment").at("/spec/strategy/type").asText()).isEqualTo("Recreate");
        assertThat(chart.only("Deployment").at("/spec/selector/matchLabels"))
                .as("the selector of 0.1.0, which cannot be changed in place")
                .hasToString("{\"app.kubernetes.io/name\":\"redshank-operator\"}");
        assertThat(chart.all("Role")).isEmpty();
        assertThat(chart.all("CustomResourceDefinition"))
                .map(crd ->
                        crd.at("/metadata/annotations/helm.sh~1resource-policy").asText())
                .containsExactly("keep", "keep");
    }

    @Test
    void namedNamespacesGetRolesAndNothingClusterWide() {
        Chart chart = Chart.render("watchNamespaces={red,true-blue}", "rbac.readNodes=false", "crd.install=false");

        assertThat(variables(chart)).containsEntry("REDSHANK_WATCH_NAMESPACES", "red,true-blue");
        assertThat(chart.all("RoleBinding"))
                .map(role -> role.at("/metadata/namespace").asText())
                .containsExactly("red", "true-blue");
        assertThat(chart.text()).doesNotContain("ClusterRole", "CustomResourceDefinition");
    }

    @ParameterizedTest
    @ValueSource(strings = {"replicas=2", "leaderElection=true"})
    void electionComesWithItsRole(String setting) {
        Chart chart = Chart.render(setting);

        assertThat(variables(chart))
                .containsEntry("REDSHANK_LEASE", "redshank-operator")
                .containsKey("REDSHANK_POD_NAME");
        assertThat(chart.only("Role").at("/rules/0/resources/0").asText()).isEqualTo("leases");
    }

    @Test
    void twoReplicasAreReplacedOneAtATime() {
        assertThat(Chart.render("replicas=2")
                        .only("Deployment")
                        .at("/spec/strategy/rollingUpdate/maxUnavailable")
                        .asInt())
                .isOne();
    }

    @Test
    void aKubernetesWithoutAdmissionPoliciesGetsNone() {
        assertThat(Peer.HELM.call("template", Chart.DIRECTORY, "--kube-version=1.29.0"))
                .doesNotContain("ValidatingAdmissionPolicy");
    }

    @Test
    void podSettingsArriveAsText() {
        JsonNode deployment = Chart.render(
                        "podAnnotations.note=a: b\n---\nkind: Pod",
                        "podLabels.app\\.kubernetes\\.io/name=other",
                        "priorityClassName=high",
                        "tolerations[0].key=spot")
                .only("Deployment");

        assertThat(deployment.at("/spec/template/metadata/annotations/note").asText())
                .isEqualTo("a: b\n---\nkind: Pod");
        assertThat(deployment.at("/spec/template/metadata/labels"))
                .isEqualTo(deployment.at("/spec/selector/matchLabels"));
        assertThat(deployment.at(POD + "/priorityClassName").asText()).isEqualTo("high");
        assertThat(deployment.at(POD + "/tolerations/0/key").asText()).isEqualTo("spot");
    }

    @ParameterizedTest
    @CsvSource({
        "replica=2,replica",
        "replicas=-1,/replicas",
        "watchNamespaces={A_b},/watchNamespaces",
        "image=a b,/image"
    })
    void theSchemaNamesABadValue(String setting, String named) {
        Peer.Result result = Peer.HELM.attempt(Chart.arguments(setting));

        assertThat(result.status()).isNotZero();
        assertThat(result.output()).contains("schema", named);
    }

    private static Map<String, String> variables(Chart chart) {
        return chart.only("Deployment")
                .at(POD + "/containers/0/env")
                .valueStream()
                .collect(Collectors.toMap(
                        variable -> variable.get("name").asText(),
                        variable -> variable.path("value").asText()));
    }
}
