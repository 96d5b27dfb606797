package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code kubectl redshank}, against a cluster that asks for a password, TLS and a client certificate. */
@Tag("full")
class PluginIT extends StoryTest {
    @BeforeAll
    void createCluster(@TempDir Path directory) {
        Authority authority = Authority.create(directory, "ca");
        Authority.Issued issued = authority.issue(List.of("*.seen-nodes." + sandbox.namespace() + ".svc"), 30);
        sandbox.putSecret(
                "certs",
                Map.of("tls.crt", issued.certificate(), "tls.key", issued.key(), "ca.crt", authority.certificate()));
        create(
                "seen",
                "{shards: 2, replicasPerShard: 1, storage: {ephemeral: true}, tls: {secretName: certs, requireClientCertificate: true}}");
        cluster.awaitReady();
    }

    @Test
    void cliFollowsRedirectsButNotOutOfATransaction() {
        // The two keys are in different shards.
        assertThat(plugin("SET a 'one two'\nSET b \"\\x41\"\nGET a\nGET b\n", "cli", "seen")
                        .succeeded())
                .isEqualTo("OK\nOK\none two\nA");

        Program transaction = plugin("MULTI\nSET a lost\nSET b lost\nEXEC\nGET a\nGET b\n", "cli", "seen");
        assertThat(transaction.failed()).contains("MOVED", "EXECABORT");
        assertThat(transaction.output()).endsWith("one two\nA\n");
        assertThat(plugin("", "cli", "seen", "--", "incrby", "counter", "-2").succeeded())
                .isEqualTo("-2");
    }

    @Test
    void failoverPromotesTheReplicaAndStatusShowsIt() {
        RedisClusterStatus.Shard before = cluster.status().shards().get(1);
        String replica = before.replicas().getFirst();

        assertThat(plugin("", "failover", "seen", before.primary()).failed())
                .endsWith(before.primary() + " is the primary");
        assertThat(plugin("", "failover", "seen", "1").succeeded())
                .isEqualTo(replica + " is now the primary of shard 1");
        Sandbox.eventually()
                .untilAsserted(() -> assertThat(plugin("", "status", "seen").succeeded())
                        .containsPattern("Available: +True")
                        .containsPattern("\n1 +" + replica + " +primary +\\d+ +[0-9.]+[KM] +- +\\S+ +" + before.slots())
                        .containsPattern("\n1 +" + before.primary() + " +replica +\\d+ +[0-9.]+[KM] +\\d+B "));
    }

    @Test
    void mistakesAreNamed() {
        assertThat(plugin("", "status", "absent").failed()).contains("\"absent\" not found");
        assertThat(plugin("", "status", "seen", "--context", "elsewhere").failed())
                .contains("elsewhere");
        assertThat(plugin("", "failover", "seen", "7").failed()).contains("no shard 7", "[0, 1]");
    }

    private Program plugin(String input, String verb, String... arguments) {
        return Program.run(
                input,
                Stream.concat(Stream.of("kubectl", "redshank", verb, "-n", sandbox.namespace()), Stream.of(arguments))
                        .toList());
    }
}
