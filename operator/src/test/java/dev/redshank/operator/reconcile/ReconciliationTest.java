package dev.redshank.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.resources.PodDefaults;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The order in which a reconciliation acts, and the decisions that depend on time. */
class ReconciliationTest {
    private static final Duration AT_ONCE = Duration.ofMillis(100);
    private static final Duration SOON = Duration.ofSeconds(1);
    private static final Duration LATER = Duration.ofSeconds(5);
    private static final String BOOTSTRAP = "shards: 1, bootstrap: {source: {urls: ['redis://old']}}";

    private static final String TWO_ZONES = "shards: 1, durability: {syncReplicas: 1, zones: 2}";

    private final List<String> journal = new CopyOnWriteArrayList<>();
    private final FakeClock clock = new FakeClock();
    private final FakeKubernetes kubernetes = new FakeKubernetes(journal);
    private final FakeNodes nodes = new FakeNodes(journal);
    private RedisClusterReconciler reconciler;

    @AfterEach
    void stopNodes() throws IOException {
        nodes.close();
    }

    @Test
    void theFilesThatPodsMountExistBeforeTheirStatefulSet() {
        restartOperator();

        assertThat(reconcile()).isEqualTo(AT_ONCE);

        assertInOrder("create Secret demo-node-credentials", "apply ConfigMap demo-config", "apply StatefulSet demo-0");
    }

    @Test
    void anIdleClusterCostsNoWritesAndIsStillObserved() throws IOException {
        start("shards: 2", "0-8191", "8192-16383");
        reconcile();
        assertThat(condition("Ready").getStatus()).isEqualTo("True");

        clock.sleep(LATER);

        assertThat(reconcile()).isEqualTo(LATER);
        assertThat(journal).isEmpty();
    }

    @Test
    void newKeysAreStoredFirstAndEveryNodeAcceptsThemBeforeAnyUsesThem() throws IOException {
        startOneShard();
        annotate(RedisCluster.ROTATE_KEYS, "1");

        reconcile();

        assertInOrder(
                "update Secret demo-node-credentials",
                "demo-0-0 ACL SETUSER",
                "demo-0-1 ACL SETUSER",
                "demo-0-0 CONFIG SET masterauth");
        assertThat(condition("Ready").getReason()).isEqualTo("UpdatingKeys");
    }

    @Test
    void keysThatCannotBeStoredReachNoNode() throws IOException {
        startOneShard();
        annotate(RedisCluster.ROTATE_KEYS, "1");
        kubernetes.fail("update Secret", 500);

        assertThat(reconcile()).isEqualTo(LATER);

        assertThat(journal).noneMatch(line -> line.contains("ACL"));
        assertThat(condition("Degraded").getReason()).isEqualTo("StepFailed");
    }

    @Test
    void aSettingIsTriedOnAReplicaThenStoredThenApplied() throws IOException {
        startOneShard();
        kubernetes.editSpec("shards: 1, config: {hz: '20'}");

        reconcile();

        assertInOrder("demo-0-1 CONFIG SET hz 20", "apply ConfigMap demo-config", "demo-0-0 CONFIG SET hz 20");
    }

    @Test
    void noStepIsPlannedFromAnObservationOlderThanTheTemplate() throws IOException {
        start("shards: 2", "0-16383", "");
        kubernetes.editSpec("shards: 2, image: newer");

        assertThat(reconcile()).isEqualTo(AT_ONCE);
        assertThat(journal).contains("apply StatefulSet demo-0").noneMatch(line -> line.contains("SETSLOT"));

        reconcile();
        assertThat(journal).contains("delete Pod demo-0-1");
    }

    @Test
    void aMigrationIsInTheStatusBeforeItsFirstSlotOpens() throws IOException {
        start("shards: 2", "0-16383", "");

        assertThat(reconcile()).isEqualTo(AT_ONCE);

        assertInOrder("status with migration", "demo-1-0 CLUSTER SETSLOT 0 IMPORTING", "event MovingSlots");
    }

    @Test
    void aConflictEndsTheReconciliationAndStartsAnotherAtOnce() throws IOException {
        start("shards: 2", "0-16383", "");
        kubernetes.fail("status", 409);

        assertThat(reconcile()).isEqualTo(AT_ONCE);

        assertThat(journal).noneMatch(line -> line.contains("SETSLOT"));
    }

    @Test
    void aRefusedServiceIsReportedAndDoesNotHoldUpTheStep() {
        restartOperator();
        kubernetes.fail("apply Service", 403);

        reconcile();

        assertThat(journal).contains("apply StatefulSet demo-0");
        assertThat(condition("Degraded").getMessage()).startsWith("Applying Service demo failed");
    }

    @Test
    void aPausedClusterGetsItsLeaseAndNoOtherCommand() throws IOException {
        startOneShard();
        kubernetes.editSpec("shards: 1, replicasPerShard: 2, config: {hz: '20'}, paused: true");

        assertThat(reconcile()).isEqualTo(LATER);

        assertThat(journal)
                .containsExactly("demo-0-0 CLUSTER LEASE 1", "status", "event Paused", "event ReplicaMissing");
    }

    @Test
    void aRestartedOperatorOutwaitsAPossibleLeaseOnTheMonotonicClock() throws IOException {
        startOneShard();
        nodes.disconnect("demo-0-1");
        restartOperator();
        reconcile();

        clock.jumpWallClock(Duration.ofHours(1));
        clock.sleep(Duration.ofMillis(15_999));
        reconcile();
        assertThat(journal).doesNotContain("demo-0-0 CLUSTER LEASE 1");

        clock.sleep(Duration.ofMillis(1));
        reconcile();
        assertThat(journal).contains("demo-0-0 CLUSTER LEASE 1");
    }

    @Test
    void pollingBacksOffAfterFifteenSecondsAtTheSameStep() throws IOException {
        startOneShard();
        nodes.disconnect("demo-0-1");
        assertThat(reconcile()).isEqualTo(SOON);

        clock.sleep(Duration.ofMillis(14_999));
        assertThat(reconcile()).isEqualTo(SOON);
        clock.sleep(Duration.ofMillis(1));
        assertThat(reconcile()).isEqualTo(LATER);

        nodes.disconnect("demo-0-0");
        assertThat(reconcile()).as("at another step").isEqualTo(SOON);
    }

    @Test
    void aHandoverThatNeverCompletesFailsAfterSixSeconds() throws IOException {
        startOneShard();
        kubernetes.editSpec("shards: 1, image: newer");
        reconcile();
        kubernetes.startPod(0, 1, "127.0.78.2");

        assertThat(reconcile()).isEqualTo(SOON);

        assertThat(journal).containsOnlyOnce("demo-0-1 CLUSTER FAILOVER").doesNotContain("event HandingOver");
        assertThat(clock.monotonic()).isBetween(Duration.ofSeconds(6), Duration.ofMillis(6100));
        assertThat(condition("Degraded").getMessage()).endsWith("it was not elected in time");
    }

    @Test
    void theDataLossAnnotationStaysUntilEverySlotIsServed() throws IOException {
        startOneShard();
        annotate(RedisCluster.ACCEPT_DATA_LOSS, "true");
        reconcile();
        assertThat(kubernetes.cluster().getMetadata().getAnnotations()).isEmpty();

        nodes.disconnect("demo-0-0");
        annotate(RedisCluster.ACCEPT_DATA_LOSS, "true");
        reconcile();
        assertThat(kubernetes.cluster().getMetadata().getAnnotations()).containsKey(RedisCluster.ACCEPT_DATA_LOSS);
    }

    @Test
    void clientsStayReadOnlyWhenTheBootstrapJobCannotBeMade() throws IOException {
        start(BOOTSTRAP, "0-16383");
        kubernetes.fail("create Job", 403);

        reconcile();

        assertThat(condition("Degraded").getMessage()).startsWith("Filling the cluster failed");
        assertThat(journal).anyMatch(line -> line.matches("demo-0-0 ACL SETUSER default .* -@write"));
    }

    @Test
    void aClusterWithPodsIsNeverBootstrappedEvenIfItsKeyringIsLost() throws IOException {
        start(BOOTSTRAP, "0-16383");
        kubernetes.deleteIfUnchanged(
                kubernetes.get(Secret.class, "shop", "demo-node-credentials").orElseThrow());

        reconcile();

        assertThat(journal).contains("create Secret demo-node-credentials").doesNotContain("create Job demo-bootstrap");
    }

    @Test
    void aWorkerNodeIsReadAgainOnlyAfterFourSeconds() throws IOException {
        startOneShard();

        clock.sleep(Duration.ofSeconds(4));
        reconcile();
        assertThat(kubernetes.workerReads()).isEqualTo(1);

        clock.sleep(Duration.ofMillis(1));
        reconcile();
        assertThat(kubernetes.workerReads()).isEqualTo(2);
    }

    @Test
    void onlyANodeThatKnowsZonesIsGivenItsOwn() throws IOException {
        startInZones("shards: 1");
        nodes.reportZone("demo-0-1", "elsewhere");
        reconcile();
        assertThat(journal)
                .filteredOn(line -> line.contains("zone"))
                .containsExactly(
                        "demo-0-1 CONFIG SET availability-zone b", "demo-0-1 CONFIG SET sync-replicas-zones 1");
        assertThat(files().toString()).doesNotContain("zone");
    }

    @Test
    void twoZonesWaitForEveryNodesZoneAndAreStoredBeforeTheyAreSet() throws IOException {
        startInZones(TWO_ZONES);
        nodes.reportZone("demo-0-0", "a");
        reconcile();
        assertThat(condition("Ready").getReason()).isEqualTo("ZonesUnsupported");
        nodes.reportZone("demo-0-1", "");
        reconcile();
        assertThat(files().toString()).doesNotContain("zone");
        assertThat(condition("Ready").getStatus()).isEqualTo("False");

        nodes.reportZone("demo-0-1", "b");
        reconcile();
        assertInOrder("apply ConfigMap", "patch Pod demo-0-0", "demo-0-0 CONFIG SET sync-replicas-zones 2");
        assertThat(files().get("node.conf")).contains("sync-replicas-zones \"2\"");
        assertThat(files()).containsEntry("zone-b.conf", "availability-zone \"b\"\n");
        assertThat(labels("demo-0-1")).containsEntry("topology.kubernetes.io/zone", "b");
    }

    @Test
    void twoZonesOutlastAFaultAndLeaveNoDirectiveBehindWhenTurnedOff() throws IOException {
        startInZones(TWO_ZONES);
        nodes.reportZone("demo-0-0", "a");
        nodes.reportZone("demo-0-1", "b");
        reconcile();
        nodes.disconnect("demo-0-1");
        restartOperator();
        reconcile();
        assertThat(journal).contains("demo-0-0 CONFIG SET sync-replicas-zones 2");

        kubernetes.editSpec("shards: 1, durability: {syncReplicas: 1}");
        reconcile();
        reconcile();
        assertThat(journal).contains("demo-0-0 CONFIG SET sync-replicas-zones 1");
        assertThat(files().toString()).doesNotContain("zone");
    }

    @Test
    void twoZonesAreNotSetForAShardInOne() throws IOException {
        start(TWO_ZONES, "0-16383");
        nodes.reportZone("demo-0-0", "worker");
        nodes.reportZone("demo-0-1", "worker");
        reconcile();
        assertThat(journal).noneMatch(line -> line.endsWith("sync-replicas-zones 2"));
        assertThat(condition("Degraded").getReason()).isEqualTo("TooFewZones");
    }

    @Test
    void anOperatorThatMayNotReadWorkersHasOnlyThePodsLabels() throws IOException {
        startInZones(TWO_ZONES);
        kubernetes.forbidReadingWorkers();
        nodes.reportZone("demo-0-0", "");
        nodes.reportZone("demo-0-1", "");
        labels("demo-0-0").put("topology.kubernetes.io/zone", "a");
        reconcile();
        assertThat(journal).contains("demo-0-0 CONFIG SET availability-zone a");
        assertThat(condition("Ready").getReason()).isEqualTo("ZoneUnknown");
        assertThat(condition("Ready").getMessage()).contains("demo-0-1", "rbac.readNodes");
    }

    @ParameterizedTest
    @CsvSource({"a, 100%", "c, 2"})
    void theBudgetAllowsAnEvictionOnlyIfAnyPodLeavesTwoZones(String thirdZone, String minAvailable) throws IOException {
        startInZones(TWO_ZONES + ", replicasPerShard: 2");
        kubernetes.startPod(0, 2, nodes.start("demo-0-2", "demo-0-0", ""));
        kubernetes.moveToZone("demo-0-2", thirdZone);
        reconcile();
        IntOrString budget = kubernetes
                .get(PodDisruptionBudget.class, "shop", "demo-0")
                .orElseThrow()
                .getSpec()
                .getMinAvailable();
        assertThat(budget.getValue()).hasToString(minAvailable);
    }

    @Test
    void memoryIsNotLoweredBelowTheDataAndBothRefusalsAreReported() throws IOException {
        startOneShard();
        nodes.reportMebibytes(110, 284);
        kubernetes.editSpec("shards: 1, resources: {limits: {memory: 256Mi}}");
        reconcile();
        assertThat(journal).noneMatch(line -> line.contains("StatefulSet"));
        assertThat(condition("Ready").getMessage()).contains("room for 92Mi", "shard 0 holds 110Mi");

        kubernetes.editSpec("shards: 1, resources: {limits: {memory: 200Mi}}, config: {maxmemory: 100mb}");
        reconcile();
        assertThat(journal).noneMatch(line -> line.contains("maxmemory"));
        assertThat(condition("Ready").getMessage()).contains("spec.config.maxmemory", "limits.memory");

        kubernetes.editSpec("shards: 1, resources: {limits: {memory: 256Mi}}, config: {maxmemory-policy: allkeys-lru}");
        reconcile();
        assertThat(journal).contains("apply StatefulSet demo-0");
    }

    @Test
    void aShardThatRefusesWritesForLackOfMemoryIsNotReady() throws IOException {
        startOneShard();
        nodes.reportMebibytes(93, 92);

        reconcile();

        assertThat(condition("Ready").getReason()).isEqualTo("OutOfMemory");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"storage: {size: 8m} | thousandths", "resources: {limits: {memory: 9Gi}} | could not save"})
    void aSizeThatCannotWorkIsWarnedOf(String spec, String warning) {
        kubernetes.editSpec(spec);
        restartOperator();

        reconcile();

        assertThat(condition("Undersized").getMessage()).contains(warning);
        assertThat(journal).contains("event SizeTooSmall");
    }

    @Test
    void aTaintOfKarpenterCountsAsADrain() throws IOException {
        startInZones("shards: 1");
        kubernetes.taintWorkers("karpenter.sh/disrupted");

        reconcile();

        assertThat(journal).contains("demo-0-1 CLUSTER FAILOVER");
    }

    @Test
    void aDeletionWaitsForItsBackupAndOnlyThenGivesThePasswordAnOwner() throws IOException {
        start("shards: 1, finalBackup: {storage: {volume: {claimName: last}}}", "0-16383");
        reconcile();
        kubernetes.cluster().getMetadata().setDeletionTimestamp("2030-01-01T00:00:00Z");
        kubernetes.endJobs(TransferStatus.FAILED);

        reconcile();
        assertThat(condition("Ready").getReason()).isEqualTo("FinalBackupFailed");
        assertThat(kubernetes.cluster().getFinalizers()).isNotEmpty();
        assertThat(passwordOwners()).isEmpty();

        kubernetes.endJobs(TransferStatus.COMPLETED);
        reconcile();
        assertThat(kubernetes.cluster().getFinalizers()).isEmpty();
        assertThat(passwordOwners()).hasSize(1);
    }

    private List<OwnerReference> passwordOwners() {
        return kubernetes
                .get(Secret.class, "shop", "demo-auth")
                .orElseThrow()
                .getMetadata()
                .getOwnerReferences();
    }

    private void startInZones(String spec) throws IOException {
        start(spec, "0-16383");
        kubernetes.moveToZone("demo-0-0", "a");
        kubernetes.moveToZone("demo-0-1", "b");
    }

    private Map<String, String> files() {
        return kubernetes
                .get(ConfigMap.class, "shop", "demo-config")
                .orElseThrow()
                .getData();
    }

    private Map<String, String> labels(String pod) {
        return kubernetes
                .get(Pod.class, "shop", pod)
                .orElseThrow()
                .getMetadata()
                .getLabels();
    }

    private void startOneShard() throws IOException {
        start("shards: 1", "0-16383");
        reconcile();
    }

    /** Lets the operator create the StatefulSets, and then runs a primary and a replica for each set of slots. */
    private void start(String spec, String... slots) throws IOException {
        kubernetes.editSpec(spec);
        restartOperator();
        reconcile();
        if (!kubernetes.cluster().getFinalizers().isEmpty()) {
            reconcile();
        }
        for (int shard = 0; shard < slots.length; shard++) {
            String primary = "demo-" + shard + "-0";
            kubernetes.startPod(shard, 0, nodes.start(primary, "", slots[shard]));
            kubernetes.startPod(shard, 1, nodes.start("demo-" + shard + "-1", primary, ""));
        }
        restartOperator();
    }

    private void restartOperator() {
        reconciler = new RedisClusterReconciler(new PodDefaults("image", true), nodes.port(), clock);
    }

    /** Afterwards the journal holds what this one reconciliation did. */
    private Duration reconcile() {
        journal.clear();
        return reconciler.run(kubernetes.cluster(), kubernetes);
    }

    private void annotate(String key, String value) {
        kubernetes.cluster().getMetadata().getAnnotations().put(key, value);
    }

    private Condition condition(String type) {
        return kubernetes.cluster().getStatus().condition(type).orElseThrow();
    }

    /** Checks that each prefix starts some line of the journal, and that their first lines come in this order. */
    private void assertInOrder(String... prefixes) {
        assertThat(journal.stream()
                        .flatMap(line -> Stream.of(prefixes).filter(line::startsWith))
                        .distinct())
                .containsExactly(prefixes);
    }
}
