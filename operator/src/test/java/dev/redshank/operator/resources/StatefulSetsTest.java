package dev.redshank.operator.resources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.model.Specs;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatefulSetsTest {
    private static StatefulSets of(String spec, int configRevision) {
        RedisCluster cluster = Specs.cluster(spec);
        NodeFiles files = new NodeFiles(new NodeConfig(new TreeMap<>(), configRevision), "old:1");
        return new StatefulSets(
                new ResourceNames(cluster), cluster.getSpec(), new PodDefaults("default:1", true), files);
    }

    private static PodSpec pod(String spec) {
        return of(spec, 0).template(0).getSpec();
    }

    private static Container node(String spec) {
        return pod(spec).getContainers().getFirst();
    }

    private static String revision(String spec, int configRevision) {
        return of(spec, configRevision)
                .template(0)
                .getMetadata()
                .getAnnotations()
                .get(ResourceNames.REVISION_ANNOTATION);
    }

    @Test
    void maxmemoryFollowsFromTheLimit() {
        assertThat(node("resources: {limits: {memory: 1Gi}}").getArgs())
                .containsSequence("--maxmemory", Long.toString(668L << 20), "--include");
        assertThat(node("").getArgs()).doesNotContain("--maxmemory");
    }

    @Test
    void onlyWhatNeedsARestartChangesTheRevision() {
        String live = "shards: 9, replicasPerShard: 2, config: {hz: '20'}, storage: {size: 9Gi}, paused: true,"
                + " network: {policy: {}}, auth: {users: [{name: a, secretName: b, rules: c}]}, podTemplate: {}";
        assertThat(revision(live, 0)).isEqualTo(revision("", 0));
        assertThat(Stream.of(
                                "",
                                "image: 'other:2'",
                                "resources: {limits: {cpu: 1}}",
                                "placement: {spread: Hosts}",
                                "placement: {spread: Zones}",
                                "network: {clusterDomain: example.test}",
                                "external: {type: NodePort}",
                                "podTemplate: {metadata: {annotations: {restart: now}}}",
                                "podTemplate: {spec: {priorityClassName: high}}")
                        .map(spec -> revision(spec, 0)))
                .doesNotHaveDuplicates()
                .doesNotContain(revision("", 1));
    }

    /** The digest is the one that release 0.1.0 of the operator gives this cluster's pods. */
    @Test
    void podsOfTheFirstReleaseAreNotOutdatedByANewOperator() {
        assertThat(revision("image: 'old:1'", 0)).isEqualTo("8ed1af8b-dd4b-3fc6-b6e8-d90cf8f46244");
    }

    @Test
    void withTwoZonesNoZoneMayHoldAWholeShard() {
        String spec = "durability: {syncReplicas: 1, zones: 2}, replicasPerShard: ";
        assertThat(pod(spec + 2).getTopologySpreadConstraints())
                .filteredOn(constraint -> constraint.getTopologyKey().equals(Scheduling.ZONE_KEY))
                .singleElement()
                .satisfies(constraint -> {
                    assertThat(constraint.getMaxSkew()).isEqualTo(2);
                    assertThat(constraint.getMinDomains()).isEqualTo(2);
                    assertThat(constraint.getWhenUnsatisfiable()).isEqualTo("DoNotSchedule");
                    assertThat(constraint.getLabelSelector().getMatchLabels())
                            .containsEntry(ResourceNames.SHARD_LABEL, "0");
                });
        assertThat(revision(spec + 2, 0)).isEqualTo(revision(spec + 1, 0));
        assertThat(revision("durability: {syncReplicas: 1, zones: 1}", 0)).isEqualTo(revision("", 0));
    }

    @Test
    void aPodFindsItsZoneByALabelThatNoTemplateCanSet() {
        PodTemplateSpec template = of("""
                durability: {syncReplicas: 1, zones: 2},
                  podTemplate: {metadata: {labels: {topology.kubernetes.io/zone: a}}}""", 0).template(0);
        Container node = template.getSpec().getContainers().getFirst();
        assertThat(template.getMetadata().getLabels()).doesNotContainKey(Scheduling.ZONE_KEY);
        assertThat(node.getArgs()).contains("/etc/redshank/config/zone-$(POD_ZONE).con?");
        assertThat(node.getEnv().getLast().getValueFrom().getFieldRef().getFieldPath())
                .isEqualTo("metadata.labels['topology.kubernetes.io/zone']");
    }

    @Test
    void ephemeralStorageClaimsNoVolume() {
        StatefulSets sets = of("storage: {size: 8Gi, ephemeral: true}", 0);
        assertThat(sets.build(0, 2, sets.template(0)).getSpec().getVolumeClaimTemplates())
                .isEmpty();
        assertThat(sets.template(0).getSpec().getVolumes())
                .extracting(Volume::getName)
                .contains("data");
    }

    @Test
    void thePodTemplateIsMergedOverWhatTheOperatorMakes() {
        PodTemplateSpec template = of("""
                podTemplate: {metadata: {labels: {team: a}}, spec: {
                  affinity: null, securityContext: {runAsUser: 1000}, tolerations: [{key: k, operator: Exists}],
                  containers: [{name: helper, image: h}, {name: node, env: [{name: TZ, value: UTC}], livenessProbe: {periodSeconds: 60}}]}}""", 0).template(0);
        PodSpec pod = template.getSpec();
        Container node = pod.getContainers().getFirst();
        assertThat(template.getMetadata().getLabels())
                .containsEntry("team", "a")
                .containsEntry(ResourceNames.SHARD_LABEL, "0");
        assertThat(pod.getAffinity()).isNull();
        assertThat(pod.getSecurityContext().getRunAsUser()).isEqualTo(1000);
        assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
        assertThat(pod.getTolerations()).hasSize(1);
        assertThat(pod.getContainers()).extracting(Container::getName).containsExactly("node", "helper");
        assertThat(node.getEnv()).extracting(EnvVar::getName).containsExactly("POD_NAME", "POD_IP", "TZ");
        assertThat(node.getLivenessProbe().getPeriodSeconds()).isEqualTo(60);
        assertThat(node.getLivenessProbe().getHttpGet().getPath()).isEqualTo("/livez");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {containers: [{name: node, args: [x]}]} | cannot set any of
            {containers: [{image: x}]}              | each entry of containers needs a name
            {tolerations: yes please}               | tolerations
            text                                    | must be an object
            """)
    void aPodTemplateThatDoesNotFitIsRefused(String spec, String cause) {
        assertThatThrownBy(() -> pod("podTemplate: {spec: " + spec + "}"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void onOpenShiftNoPodNamesItsUser() {
        RedisCluster cluster = Specs.cluster("finalBackup: {storage: {s3: {url: 's3://b'}}}");
        PodDefaults defaults = new PodDefaults("image", false);
        NodeFiles files = new NodeFiles(NodeConfig.first(cluster.getSpec()), "");

        String pods = Serialization.asJson(List.of(
                new StatefulSets(new ResourceNames(cluster), cluster.getSpec(), defaults, files).template(0),
                new TransferJobs(cluster, defaults)
                        .finalBackup(cluster.getSpec().finalBackup())));

        assertThat(pods).contains("runAsNonRoot").doesNotContain("65532", "AWS_");
    }
}
