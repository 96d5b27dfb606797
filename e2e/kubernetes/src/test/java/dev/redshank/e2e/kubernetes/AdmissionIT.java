package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.api.Placement;
import dev.redshank.api.RedisClusterSpec;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The API server refuses a bad spec, and says what to change. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AdmissionIT {
    @AutoClose
    private final Sandbox sandbox = Sandbox.restricted();

    private ClusterUnderTest cluster;

    /** Its storage class does not exist, so its pods cost nothing. */
    @BeforeAll
    void createCluster() {
        cluster = ClusterUnderTest.create(sandbox, "idle", "{storage: {storageClassName: none}}");
    }

    @Test
    void fillsInDefaults() {
        RedisClusterSpec spec = cluster.resource().get().getSpec();
        assertThat(spec.shards()).isEqualTo(3);
        assertThat(spec.replicasPerShard()).isEqualTo(1);
        assertThat(spec.storage().size()).hasToString("8Gi");
        assertThat(spec.placement()).isEqualTo(new Placement(Placement.Spread.Preferred, true, 300, true));
        assertThat(spec.auth().passwordOverlapSeconds()).isEqualTo(3600);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {shards: 0}                                                   | spec.shards in body should be greater than or equal to 1
            {shards: 257}                                                 | spec.shards in body should be less than or equal to 256
            {replicasPerShard: -1}                                        | spec.replicasPerShard in body should be greater than
            {durability: {syncReplicas: 2}}                               | no write could be acknowledged
            {durability: {syncReplicas: 1}, config: {cluster-replica-no-failover: "yes"}} | may not be elected
            {config: {sync-replicas: "1"}}                                | remove the directives that the operator manages
            {durability: {zones: 2}}                                      | set durability.syncReplicas to 1 or more
            {durability: {syncReplicas: 1, zones: 3}}                     | zones in body should be less than or equal to 2
            {config: {sync-replicas-zones: "2"}}                          | remove the directives that the operator manages
            {config: {availability-zone: a}}                              | remove the directives that the operator manages
            {crossSlot: true}                                             | keep shards at 1
            {image: a b}                                                  | without spaces
            {resources: {limits: {memory: 64Mi}}}                         | raise limits.memory to at least 192Mi
            {resources: {limits: {cpu: lots}}}                            | give a positive quantity
            {resources: {requests: {memory: 2Gi}, limits: {memory: 1Gi}}} | lower requests.memory
            {config: {requirepass: secret}}                               | remove the directives that the operator manages
            {config: {cluster-announce-ip: x}}                            | remove the directives that the operator manages
            {config: {"hz 1\\\\nport": x}}                                | lower-case directive name
            {storage: {size: 1Gi}}                                        | size cannot shrink
            {storage: {ephemeral: true}}                                  | ephemeral cannot be changed
            {config: {cluster-secret: x}}                                 | remove the directives that the operator manages
            {tls: {secretName: certs}}                                    | tls cannot be added or removed
            {network: {ipFamily: IPv6}}                                   | ipFamily cannot be changed
            {network: {policy: {clients: [{}]}}}                          | give either cidr
            {external: {type: NodePort, sourceRanges: [10.0.0.0/8]}}      | only a LoadBalancer
            {auth: {users: [{name: default, secretName: s, rules: +get}]}}  | choose another name
            {auth: {users: [{name: app, secretName: s, rules: ">pw"}]}}   | passwords come from the Secret
            {podTemplate: {metadata: {labels: {redshank.dev/shard: x}}}}  | remove the labels that the operator manages
            """)
    void refusesAnEdit(String spec, String advice) {
        assertThatThrownBy(() -> cluster.edit(spec)).hasMessageContaining(advice);
    }

    @Test
    void refusesANameThatPodsAndServicesCouldNotHave() {
        assertThatThrownBy(() -> ClusterUnderTest.create(sandbox, "a.b", "{}"))
                .hasMessageContaining("lower-case letters");
        assertThatThrownBy(() -> ClusterUnderTest.create(sandbox, "a".repeat(41), "{}"))
                .hasMessageContaining("at most 40");
    }

    @Test
    void refusesToScaleToNothing() {
        assertThatThrownBy(() -> cluster.resource().scale(0)).hasMessageContaining("greater than or equal to 1");
    }
}
