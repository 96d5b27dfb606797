package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.Bootstrap;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupSpec;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.kubernetes.api.model.batch.v1.CronJobBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.CronJobSpec;
import io.fabric8.kubernetes.api.model.batch.v1.CronJobSpecBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.JobSpec;
import io.fabric8.kubernetes.api.model.batch.v1.JobSpecBuilder;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;

/** Builds the backup and bootstrap Jobs. They run the operator's default image, whose tool matches the operator. */
public record TransferJobs(RedisCluster cluster, String image) {
    public static final String CONTAINER = "transfer";

    /**
     * Names the cluster on Jobs and their pods. The usual cluster label would put those pods behind the cluster's
     * Services.
     */
    public static final String CLUSTER_LABEL = "redshank.dev/transfer";

    /** A label on a backup's Jobs that holds the uid of the RedisClusterBackup. */
    public static final String BACKUP_LABEL = "redshank.dev/backup-uid";

    static final String CUTOVER_KEY = "now";

    public static String bootstrapName(ResourceNames names) {
        return names.cluster() + "-bootstrap";
    }

    public static String backupName(RedisClusterBackup backup) {
        return backup.getMetadata().getName() + "-backup";
    }

    static String cutoverName(ResourceNames names) {
        return names.cluster() + "-cutover";
    }

    /** The ConfigMap that signals the cut-over. The import's pod mounts it, and sees its key appear as a file. */
    public ConfigMap cutover(Bootstrap.Source source) {
        return new ConfigMapBuilder()
                .withMetadata(names().metadata(cutoverName(names()), names().labels()))
                .withData(Map.of(source.cutover() ? CUTOVER_KEY : "later", ""))
                .build();
    }

    /** The bootstrap Job. Its revision changes with every field of spec.bootstrap except the cut-over. */
    public Job bootstrap(Bootstrap bootstrap) {
        Bootstrap.Backup backup = bootstrap.backup();
        TransferPod pod = backup != null
                ? pod("restore").storage("from", backup.storage(), backup.name())
                : pod("import").source(Objects.requireNonNull(bootstrap.source()));
        JobSpec job = job(pod.cluster("to").flushing(), labels());
        ObjectMeta metadata = names().metadata(bootstrapName(names()), labels());
        // The revision leaves the image out, so that upgrading the operator does not restart the Job.
        metadata.setAnnotations(revision(pod.build("")));
        return new JobBuilder().withMetadata(metadata).withSpec(job).build();
    }

    public Job backup(RedisClusterBackup backup) {
        return new JobBuilder()
                .withMetadata(metadata(backup))
                .withSpec(backupJob(backup))
                .build();
    }

    public CronJob schedule(RedisClusterBackup backup) {
        CronJobSpec schedule = new CronJobSpecBuilder()
                .withSchedule(backup.getSpec().schedule())
                .withTimeZone("Etc/UTC")
                .withConcurrencyPolicy("Forbid")
                .withSuccessfulJobsHistoryLimit(1)
                .withFailedJobsHistoryLimit(1)
                .withNewJobTemplate()
                .withNewMetadata()
                .withLabels(labels(backup))
                .endMetadata()
                .withSpec(backupJob(backup))
                .endJobTemplate()
                .build();
        ObjectMeta metadata = metadata(backup);
        metadata.setAnnotations(revision(schedule));
        return new CronJobBuilder().withMetadata(metadata).withSpec(schedule).build();
    }

    public static boolean haveSameRevision(HasMetadata actual, HasMetadata wanted) {
        return Objects.equals(
                actual.getMetadata().getAnnotations().get(ResourceNames.REVISION_ANNOTATION),
                wanted.getMetadata().getAnnotations().get(ResourceNames.REVISION_ANNOTATION));
    }

    private JobSpec backupJob(RedisClusterBackup backup) {
        RedisClusterBackupSpec spec = backup.getSpec();
        return job(
                pod("backup")
                        .cluster("from")
                        .storage("to", spec.storage(), null)
                        .option("keep", spec.keep()),
                labels(backup));
    }

    /** The tool retries transient errors itself, so the Job replaces only a pod that Kubernetes disrupted. */
    private JobSpec job(TransferPod pod, Map<String, String> labels) {
        return new JobSpecBuilder()
                .withBackoffLimit(0)
                .withNewPodFailurePolicy()
                .addNewRule()
                .withAction("Ignore")
                .addNewOnPodCondition("True", "DisruptionTarget")
                .endRule()
                .endPodFailurePolicy()
                .withNewTemplate()
                .withNewMetadata()
                .withLabels(labels)
                .endMetadata()
                .withSpec(pod.build(image))
                .endTemplate()
                .build();
    }

    private ObjectMeta metadata(RedisClusterBackup backup) {
        ObjectMeta metadata = names().metadata(backupName(backup), labels(backup));
        metadata.setOwnerReferences(List.of(names().owner()
                .edit()
                .withKind(backup.getKind())
                .withName(backup.getMetadata().getName())
                .withUid(backup.getMetadata().getUid())
                .build()));
        return metadata;
    }

    private Map<String, String> labels(RedisClusterBackup backup) {
        Map<String, String> labels = labels();
        labels.put(BACKUP_LABEL, backup.getMetadata().getUid());
        return labels;
    }

    private Map<String, String> labels() {
        return new TreeMap<>(
                Map.of(CLUSTER_LABEL, names().cluster(), ResourceNames.MANAGED_BY_LABEL, ResourceNames.MANAGER));
    }

    private static Map<String, String> revision(Object content) {
        return Map.of(
                ResourceNames.REVISION_ANNOTATION,
                UUID.nameUUIDFromBytes(Serialization.asJson(content).getBytes(UTF_8))
                        .toString());
    }

    private TransferPod pod(String command) {
        return new TransferPod(names(), cluster.getSpec(), command);
    }

    private ResourceNames names() {
        return new ResourceNames(cluster);
    }
}
