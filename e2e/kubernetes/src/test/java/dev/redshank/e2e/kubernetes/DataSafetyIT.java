package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.api.RedisClusterBackupStatus;
import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Accidents that must not cost data. Each test has a namespace of its own. */
class DataSafetyIT {
    private static final String SMALL = "shards: 1, replicasPerShard: 0";

    @AutoClose
    private final Sandbox sandbox = Sandbox.restricted();

    @Test
    void aScheduleThatCouldNotStartIsCorrectedAndLeavesTheBackupsOfAnEarlierCluster() {
        ClusterUnderTest cluster = start(SMALL);
        Backups backups = new Backups(cluster);
        backups.createVolume();
        cluster.run("SET precious 1");
        var schedule =
                backups.create("often", "schedule: '* * * * *', keep: 1, storage: {volume: {claimName: misspelt}}");
        String precious =
                Backups.awaitComplete(backups.create("once", Backups.ON_VOLUME)).lastBackup();

        cluster.resource().delete();
        cluster.awaitGone();
        start(SMALL).run("SET other 1");
        eventually().until(() -> Backups.status(schedule).run().message().contains("misspelt"));
        schedule.patch(
                PatchContext.of(PatchType.JSON_MERGE),
                "{\"spec\": {\"storage\": {\"volume\": {\"claimName\": \"backups\"}}}}");

        assertThat(Backups.awaitComplete(schedule).backups())
                .map(RedisClusterBackupStatus.Stored::name)
                .hasSize(2)
                .endsWith(precious);
        assertThat(cluster.plugin("", "backup").succeeded()).startsWith("Saved 1 key");
        assertThat(cluster.plugin("", "backups").succeeded())
                .contains("this cluster")
                .containsPattern(precious + " .* another cluster");
    }

    @Test
    void aProtectedClusterCannotBeDeletedAndEvenADeletionInTheForegroundTakesALastBackup() {
        ClusterUnderTest cluster =
                start(SMALL + ", deletionProtection: true, finalBackup: {" + Backups.ON_VOLUME + "}");
        new Backups(cluster).createVolume();
        cluster.run("SET precious 1");
        assertThatThrownBy(cluster.resource()::delete).hasMessageContaining("spec.deletionProtection is set");

        cluster.change("{deletionProtection: false}");
        cluster.resource().withPropagationPolicy(DeletionPropagation.FOREGROUND).delete();
        cluster.awaitGone();
        eventually()
                .until(() -> cluster.owned(PersistentVolumeClaim.class).isEmpty()
                        && cluster.owned(Secret.class).isEmpty());

        assertThat(start(SMALL + ", bootstrap: {backup: {" + Backups.ON_VOLUME + "}}")
                        .run("GET precious"))
                .isEqualTo("1");
    }

    @Test
    void retainedVolumesKeepTheirPassword() {
        String spec = SMALL + ", storage: {retention: {whenDeleted: Retain}}";
        ClusterUnderTest cluster = start(spec);
        String password = cluster.password();
        cluster.run("SET precious 1");

        cluster.resource().delete();
        cluster.awaitGone();

        assertThat(start(spec).password()).isEqualTo(password);
        assertThat(cluster.run("GET precious")).isEqualTo("1");
    }

    @Test
    void aJobWithItsOwnLimitsBacksUpToS3BehindAPrivateCaAndAnotherRestores(@TempDir Path directory) throws IOException {
        try (SeaweedFs s3 = new SeaweedFs(directory)) {
            ClusterUnderTest cluster = start(SMALL);
            // Digests do not compress, so the backup needs a multipart upload.
            cluster.run("EVAL \"for i = 1, 300000 do redis.call('append', KEYS[1], redis.sha1hex(i)) end\" 1 noise");
            String digest = cluster.run("DIGEST noise");
            sandbox.putSecret(
                    "s3",
                    Map.of(
                            "AWS_ACCESS_KEY_ID",
                            SeaweedFs.KEY,
                            "AWS_SECRET_ACCESS_KEY",
                            SeaweedFs.KEY,
                            "ca.crt",
                            s3.authority()));
            sandbox.create(
                    "apiVersion: v1\nkind: ResourceQuota\nmetadata: {name: limits}\nspec: {hard: {limits.memory: 4Gi}}");
            String storage =
                    "storage: {s3: {url: 's3://bucket/demo', endpoint: '%s', secretName: s3, caSecretName: s3}}"
                            .formatted(s3.endpoint());
            String limits = "resources: {limits: {memory: 512Mi}}";
            String template = "podTemplate: {spec: {containers: [{name: transfer, " + limits + "}]}}";

            RedisClusterBackupStatus status =
                    Backups.awaitComplete(new Backups(cluster).create("far", storage + ", " + template));
            ClusterUnderTest copy = ClusterUnderTest.create(
                    sandbox,
                    "copy",
                    "{%s, %s, bootstrap: {backup: {%s}, %s}}".formatted(SMALL, limits, storage, template));
            copy.awaitReady();

            assertThat(status.run().bytes()).isGreaterThan(8 << 20);
            assertThat(copy.run("DIGEST noise")).isEqualTo(digest);
        }
    }

    private ClusterUnderTest start(String fields) {
        ClusterUnderTest cluster = ClusterUnderTest.create(sandbox, "demo", "{" + fields + "}");
        cluster.awaitReady();
        return cluster;
    }
}
