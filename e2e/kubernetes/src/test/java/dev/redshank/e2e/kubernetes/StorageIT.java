package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.storage.StorageClass;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One shard's volumes. Nothing here resizes a volume, so growth is followed as far as the claims. */
@Tag("full")
class StorageIT extends StoryTest {
    private StorageClass storageClass;

    @BeforeAll
    void copyTheDefaultClass() {
        StorageClass standard = sandbox.client().storage().v1().storageClasses().list().getItems().stream()
                .filter(candidate -> "true"
                        .equals(candidate
                                .getMetadata()
                                .getAnnotations()
                                .get("storageclass.kubernetes.io/is-default-class")))
                .findFirst()
                .orElseThrow();
        storageClass = sandbox.client()
                .resource(standard.edit()
                        .withNewMetadata()
                        .withName(sandbox.namespace())
                        .endMetadata()
                        .withAllowVolumeExpansion(true)
                        .build())
                .create();
    }

    @AfterAll
    void deleteTheCopy() {
        sandbox.client().resource(storageClass).delete();
    }

    private void allowGrowth(boolean allowed) {
        storageClass = sandbox.client()
                .resource(storageClass.edit().withAllowVolumeExpansion(allowed).build())
                .update();
    }

    private String spec() {
        return "{shards: 1, replicasPerShard: 1, storage: {size: 1024Mi, storageClassName: " + sandbox.namespace()
                + ", retention: {whenDeleted: Retain, whenScaled: Retain}}}";
    }

    private List<String> sizes() {
        return cluster.owned(PersistentVolumeClaim.class).stream()
                .map(claim -> claim.getSpec()
                        .getResources()
                        .getRequests()
                        .get("storage")
                        .toString())
                .toList();
    }

    private String volumeUid(String pod) {
        return sandbox.client()
                .persistentVolumeClaims()
                .withName("data-" + pod)
                .get()
                .getMetadata()
                .getUid();
    }

    @Test
    @Order(1)
    void growsWithoutARestartAndRefusesToShrink() {
        start("vault", spec());
        load.seed();
        List<String> pods = cluster.podUids();
        cluster.change("{storage: {size: 2Gi}}");
        eventually().until(() -> "2Gi".equals(cluster.status().volumeSize()));
        assertThat(sizes()).containsExactly("2Gi", "2Gi");
        assertThat(cluster.podUids()).isEqualTo(pods);
        assertThatThrownBy(() -> cluster.edit("{storage: {size: 1Gi}}")).hasMessageContaining("cannot shrink");
    }

    @Test
    @Order(2)
    void reportsAGrowthThatTheClassRefusesAndGoesOnHealing() {
        allowGrowth(false);
        cluster.edit("{storage: {size: 3Gi}}");
        cluster.awaitReadyCondition("VolumeNotGrown", "3Gi");
        faults.deletePods(cluster.podNames());
        eventually().untilAsserted(() -> {
            cluster.assertShape(1, 1);
            load.assertNothingLost();
        });
        sandbox.operator().assertFallsSilent();
        cluster.change("{storage: {size: 2Gi}}");
        allowGrowth(true);
    }

    @Test
    @Order(3)
    void retainsTheVolumeOfARemovedPodUntilItIsNeededAgain() {
        String retained = volumeUid("vault-0-1");
        cluster.change("{replicasPerShard: 0}");
        assertThat(volumeUid("vault-0-1")).isEqualTo(retained);
        cluster.change("{replicasPerShard: 1}");
        assertThat(volumeUid("vault-0-1")).isNotEqualTo(retained);
        eventually().untilAsserted(() -> assertThat(sizes()).containsExactly("2Gi", "2Gi"));
    }

    @Test
    @Order(4)
    void aNewResourceStartsFromTheVolumesOfADeletedOne() {
        cluster.resource().delete();
        eventually().until(() -> cluster.pods().isEmpty());
        create("vault", spec());
        cluster.awaitReady();
        eventually().untilAsserted(() -> load.switchPassword(cluster.password()));
        load.assertNothingLost();
    }

    @Test
    @Order(5)
    void replacesAVolumeThatNoWorkerCanReachOnceThePolicyAllows() {
        String replica = cluster.shard(0).replicas().getFirst();
        String worker = cluster.workerOf(replica);
        sandbox.workers().whileDrained(worker, cluster, () -> {
            cluster.awaitReadyCondition("WaitingForNode", "node affinity");
            cluster.change("{recovery: {replaceStrandedVolumeAfterSeconds: 2}}");
            assertThat(cluster.workerOf(replica)).isNotEqualTo(worker);
        });
        load.assertNothingLost();
    }
}
