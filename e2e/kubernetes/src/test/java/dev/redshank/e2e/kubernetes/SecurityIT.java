package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster with TLS and users, and a client that verifies every certificate. Every password has the marker in it. */
class SecurityIT extends StoryTest {
    private static final String MARKER = "marker-7f3a";
    private static final String FIRST = MARKER + " \"first\" \\ #";
    private static final String SECOND = MARKER + "-second";
    private static final String THIRD = MARKER + "-third";
    private static final String DOMAIN = System.getProperty("redshank.domain", "cluster.local");

    private final String suffix = "." + sandbox.namespace() + ".svc." + DOMAIN;
    private final List<String> hostnames = List.of("safe" + suffix, "*.safe-nodes" + suffix);
    private Authority oldAuthority;
    private Authority newAuthority;
    private List<String> firstPods;

    @BeforeAll
    void createAuthorities(@TempDir Path directory) {
        oldAuthority = Authority.create(directory, "old");
        newAuthority = Authority.create(directory, "new");
    }

    private void publish(Authority.Issued issued, Authority... trusted) {
        String authorities = Arrays.stream(trusted).map(Authority::certificate).collect(Collectors.joining());
        sandbox.putSecret(
                "certs", Map.of("tls.crt", issued.certificate(), "tls.key", issued.key(), "ca.crt", authorities));
    }

    private void awaitOnAllNodes(String field, String value) {
        eventually()
                .untilAsserted(() -> assertThat(cluster.podNames())
                        .extracting(pod -> load.info(pod, field))
                        .containsOnly(value));
    }

    private void awaitLogin(String user, String password, String reply) {
        eventually()
                .untilAsserted(() -> assertThat(cluster.podNames())
                        .allSatisfy(pod -> assertThat(load.sendAs(user, password, pod, "PING"))
                                .startsWith(reply)));
    }

    @Test
    @Order(1)
    void saysWhatIsWrongWithTheCertificateAndThenRedirectsToNamesThatVerify() {
        sandbox.putSecret("safe-auth", Map.of("password", FIRST));
        create(
                "safe",
                "{shards: 2, storage: {ephemeral: true}, tls: {secretName: certs}, network: {clusterDomain: " + DOMAIN
                        + "}}");
        cluster.awaitReadyCondition("InvalidSecret", "Secret certs: it does not exist");
        publish(oldAuthority.issue(hostnames.subList(0, 1), 1), oldAuthority);
        cluster.awaitReadyCondition("CertificateMismatch", hostnames.getLast());
        Authority.Issued issued = oldAuthority.issue(hostnames, 1);
        publish(issued, oldAuthority);
        cluster.awaitReady();
        load = Load.overTls(cluster, oldAuthority.certificate() + newAuthority.certificate(), suffix);
        awaitOnAllNodes("tls_server_cert_serial", issued.serial());
        load.seed();
        assertThat(load.knownAddresses())
                .hasSize(4)
                .allMatch(address -> address.endsWith(".safe-nodes" + suffix + ":6379"));
        firstPods = cluster.podUids();
    }

    @Test
    @Order(2)
    void renewsTheCertificateAndThenTheAuthorityWithoutARestart() {
        Authority.Issued renewed = oldAuthority.issue(hostnames, 30);
        Authority.Issued reissued = newAuthority.issue(hostnames, 60);
        load.writeDuring(() -> {
            publish(renewed, oldAuthority, newAuthority);
            awaitOnAllNodes("tls_server_cert_serial", renewed.serial());
            awaitOnAllNodes("tls_ca_cert_count", "2");
            publish(reissued, oldAuthority, newAuthority);
            awaitOnAllNodes("tls_server_cert_serial", reissued.serial());
            publish(reissued, newAuthority);
            awaitOnAllNodes("tls_ca_cert_count", "1");
        });
        cluster.awaitReady();
        assertThat(cluster.podUids()).isEqualTo(firstPods);
        assertThat(Instant.parse(cluster.status().certificateExpiry()))
                .isAfter(Instant.now().plus(Duration.ofDays(59)));
    }

    @Test
    @Order(3)
    void rotatesThePasswordAndItsOwnKeysThoughTheOperatorDiesMidway() {
        List<String> busSecrets = load.setting("cluster-secret");
        load.writeDuring(() -> {
            sandbox.putSecret("safe-auth", Map.of("password", SECOND, "alternatePassword", FIRST));
            cluster.patch("metadata: {annotations: {" + RedisCluster.ROTATE_KEYS + ": once}}");
            cluster.awaitReadyCondition("UpdatingKeys", "");
            sandbox.operator().kill();
            awaitLogin("default", SECOND, "PONG");
            awaitLogin("default", FIRST, "PONG");
            load.switchPassword(SECOND);
            sandbox.putSecret("safe-auth", Map.of("password", SECOND));
            awaitLogin("default", FIRST, "-WRONGPASS");
            cluster.awaitReady();
        });
        assertThat(load.setting("cluster-secret")).doesNotContainAnyElementsOf(busSecrets);
        assertThat(load.setting("cluster-secret-also")).containsOnly("");
        assertThat(cluster.podUids()).isEqualTo(firstPods);
    }

    @Test
    @Order(4)
    void keepsAReplacedPasswordForTheOverlapOnly() {
        sandbox.putSecret("safe-auth", Map.of("password", THIRD));
        awaitLogin("default", THIRD, "PONG");
        awaitLogin("default", SECOND, "PONG");
        load.switchPassword(THIRD);
        cluster.change("{auth: {passwordOverlapSeconds: 0}}");
        awaitLogin("default", SECOND, "-WRONGPASS");
    }

    @Test
    @Order(5)
    void makesUsersFromSecretsAndRejectsBadOnes() {
        cluster.edit("{auth: {users: [{name: app, secretName: app, rules: '~app:* +ping +get (~log:* +set)'}]}}");
        cluster.awaitReadyCondition("InvalidSecret", "Secret app");
        sandbox.putSecret("app", Map.of("password", FIRST));
        cluster.awaitReady();
        awaitLogin("app", FIRST, "PONG");
        assertThat(load.sendAs("app", FIRST, "safe-0-0", "GET key:1")).startsWith("-NOPERM");
        cluster.edit("{auth: {users: [{name: app, secretName: app, rules: '+nonsense'}]}}");
        cluster.awaitReadyCondition("UserRejected", "+nonsense");
        awaitLogin("app", FIRST, "PONG");
    }

    /** It starts from files with the new authority, keys and users, and must form both kinds of link with nodes that were only told. */
    @Test
    @Order(6)
    @Tag("full")
    void aNewPodJoinsWithAllThatHasChanged() {
        String replica = cluster.shard(0).replicas().getFirst();
        faults.deletePods(List.of(replica));
        cluster.change("{auth: {users: [{name: other, secretName: app, rules: +ping}]}}");
        cluster.awaitHealthy(2, 1);
        awaitLogin("other", FIRST, "PONG");
        awaitLogin("app", FIRST, "-WRONGPASS");
        load.writeDuring(() -> load.failOver(0));
    }

    @Test
    @Order(7)
    void theOperatorAndReplicationHaveLimitedUsers() {
        String primary = cluster.shard(0).primary();
        eventually()
                .untilAsserted(() -> assertThat(load.send(primary, "CLIENT LIST TYPE replica"))
                        .contains("user=redshank-replication"));
        assertThat(load.send(primary, "ACL DRYRUN redshank-operator CLUSTER NODES"))
                .isEqualTo("OK");
        assertThat(load.send(primary, "ACL DRYRUN redshank-operator GET key:1")).contains("no permissions");
        assertThat(load.send(primary, "ACL DRYRUN redshank-replication CLUSTER RESET"))
                .contains("no permissions");
        assertThat(load.setting("cluster-secret-required")).containsOnly("yes");
    }

    @Test
    @Order(8)
    void keepsThePasswordsOutOfSight() {
        var client = sandbox.client();
        String objects = client.getKubernetesSerialization()
                .asJson(List.of(
                        cluster.resource().get(),
                        cluster.pods(),
                        client.v1().events().list(),
                        client.configMaps().list()));
        String logs = cluster.podNames().stream()
                .map(pod -> client.pods().withName(pod).getLog())
                .collect(Collectors.joining());
        assertThat(List.of(objects, logs, sandbox.operator().log()))
                .allSatisfy(text -> assertThat(text)
                        .isNotEmpty()
                        .doesNotContain(MARKER, load.setting("masterauth").getFirst()));
    }
}
