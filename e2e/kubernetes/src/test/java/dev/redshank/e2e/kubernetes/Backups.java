package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupStatus;
import io.fabric8.kubernetes.client.dsl.Resource;
import java.util.Objects;

/** Makes RedisClusterBackups of one cluster, and waits for them. */
record Backups(ClusterUnderTest cluster) {
    static final String ON_VOLUME = "storage: {volume: {claimName: backups}}";

    void createVolume() {
        cluster.sandbox().create("""
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: backups}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                """);
    }

    /** The fields of the spec are in YAML's flow style. */
    Resource<RedisClusterBackup> create(String name, String fields) {
        cluster.sandbox()
                .create(
                        "apiVersion: redshank.dev/v1\nkind: RedisClusterBackup\nmetadata: {name: %s}\nspec: {cluster: %s, %s}"
                                .formatted(name, cluster.name(), fields));
        return cluster.sandbox().client().resources(RedisClusterBackup.class).withName(name);
    }

    static RedisClusterBackupStatus status(Resource<RedisClusterBackup> backup) {
        return Objects.requireNonNullElse(backup.get().getStatus(), RedisClusterBackupStatus.EMPTY);
    }

    static RedisClusterBackupStatus awaitComplete(Resource<RedisClusterBackup> backup) {
        RedisClusterBackupStatus status =
                Sandbox.eventually().until(() -> status(backup), RedisClusterBackupStatus::hasEnded);
        assertThat(status.run().phase()).as(status.run().message()).isEqualTo("Completed");
        return status;
    }
}
