package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.BackupStorage;
import dev.redshank.api.Bootstrap;
import dev.redshank.api.FinalBackup;
import dev.redshank.api.JobTemplate;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupSpec;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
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
import org.jspecify.annotations.Nullable;

/** Builds the backup and bootstrap Jobs. They run the operator's default image, whose tool matches the operator. */
public record TransferJobs(RedisCluster cluster, PodDefaults defaults) {
    public static final String CONTAINER = "transfer";

    /**
     * Names the cluster on Jobs and their pods. The usual cluster label would put those pods behind the cluster's
     * Services.
     */
    public static final String CLUSTER_LABEL = "redshank.dev/transfer";

    /** A label on a backup's Jobs that holds the uid of the RedisClusterBackup. */
    public static final String BACKUP_LABEL = "redshank.dev/backup-uid";

    static final String CUTOVER_KEY = "now";

    private static final long DEFAULT_DEADLINE_SECONDS = 86_400;

    /** A bootstrap begins by emptying the cluster, so it can start again after a fault that the tool cannot mend in place. */
    private static final int BOOTSTRAP_RETRIES = 3;

    /** A deletion in the foreground takes the pods first, so the last backup may begin before they are back. */
    private static final int FINAL_BACKUP_RETRIES = 5;

    /** The last backup may also have to wait while those pods load their data. */
    private static final int FINAL_BACKUP_TIMEOUT_SECONDS = 600;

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
        JobSpec job = job(pod.cluster("to").flushing(), labels(), bootstrap.podTemplate());
        job.setBackoffLimit(BOOTSTRAP_RETRIES);
        ObjectMeta metadata = names().metadata(bootstrapName(names()), labels());
        // The revision leaves the image out, so that upgrading the operator does not restart the Job.
        metadata.setAnnotations(
                revision(pod.build(new PodDefaults("", defaults.fixesUser()), bootstrap.podTemplate())));
        return new JobBuilder().withMetadata(metadata).withSpec(job).build();
    }

    public Job finalBackup(FinalBackup backup) {
        JobSpec job = job(
                backupPod(backup.storage()).option("timeout", FINAL_BACKUP_TIMEOUT_SECONDS),
                labels(),
                backup.podTemplate());
        job.setBackoffLimit(FINAL_BACKUP_RETRIES);
        ObjectMeta metadata = names().metadata(names().cluster() + "-final-backup", labels());
        metadata.setAnnotations(revision(job));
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
                .withAnnotations(revision(backupJob(backup)))
                .endMetadata()
                .withSpec(backupJob(backup))
                .endJobTemplate()
                .build();
        ObjectMeta metadata = metadata(backup);
        metadata.setAnnotations(revision(schedule));
        return new CronJobBuilder().withMetadata(metadata).withSpec(schedule).build();
    }

    public static boolean haveSameRevision(ObjectMeta actual, ObjectMeta wanted) {
        return Objects.equals(
                actual.getAnnotations().get(ResourceNames.REVISION_ANNOTATION),
                wanted.getAnnotations().get(ResourceNames.REVISION_ANNOTATION));
    }

    private JobSpec backupJob(RedisClusterBackup backup) {
        RedisClusterBackupSpec spec = backup.getSpec();
        JobSpec job = job(backupPod(spec.storage()).option("keep", spec.keep()), labels(backup), spec.podTemplate());
        job.setActiveDeadlineSeconds(
                spec.deadlineSeconds() == null ? DEFAULT_DEADLINE_SECONDS : spec.deadlineSeconds());
        return job;
    }

    private TransferPod backupPod(BackupStorage storage) {
        return pod("backup").cluster("from").storage("to", storage, null).owned();
    }

    /** A pod that Kubernetes disrupted is replaced. Wrong usage, and an end with data left behind, would only repeat. */
    private JobSpec job(TransferPod pod, Map<String, String> labels, @Nullable JobTemplate template) {
        // An ordinary sidecar would keep the Job from ending.
        ObjectMetaBuilder metadata = new ObjectMetaBuilder()
                .addToAnnotations("sidecar.istio.io/nativeSidecar", "true")
                .addToLabels(labels);
        if (template != null && template.metadata() != null) {
            metadata.addToLabels(template.metadata().labels())
                    .addToAnnotations(template.metadata().annotations());
        }
        return new JobSpecBuilder()
                .withBackoffLimit(0)
                .withNewPodFailurePolicy()
                .addNewRule()
                .withAction("Ignore")
                .addNewOnPodCondition("True", "DisruptionTarget")
                .endRule()
                .addNewRule()
                .withAction("FailJob")
                .withNewOnExitCodes()
                .withContainerName(CONTAINER)
                .withOperator("In")
                .withValues(2, 3)
                .endOnExitCodes()
                .endRule()
                .endPodFailurePolicy()
                .withTemplate(new PodTemplateSpec(metadata.build(), pod.build(defaults, template)))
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
        Map<String, String> labels = new TreeMap<>(names().userLabels());
        labels.put(CLUSTER_LABEL, names().cluster());
        labels.put(ResourceNames.MANAGED_BY_LABEL, ResourceNames.MANAGER);
        return labels;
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
