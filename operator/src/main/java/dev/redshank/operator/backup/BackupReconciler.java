package dev.redshank.operator.backup;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.TransferJobReader;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.BackupReport;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.MaxReconciliationInterval;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Runs a backup as a Job, or a schedule as a CronJob, and reports on the latest run. */
@ControllerConfiguration(
        name = ResourceNames.MANAGER + "-backups",
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 1, timeUnit = TimeUnit.MINUTES))
public final class BackupReconciler implements Reconciler<RedisClusterBackup> {
    private static final Duration WHILE_RUNNING = Duration.ofSeconds(2);
    private static final Duration BETWEEN_RUNS = Duration.ofSeconds(10);

    private final String image;
    private final InstantSource clock;

    public BackupReconciler(String image, InstantSource clock) {
        this.image = image;
        this.clock = clock;
    }

    @Override
    public UpdateControl<RedisClusterBackup> reconcile(RedisClusterBackup backup, Context<RedisClusterBackup> context) {
        RedisClusterBackupStatus before =
                Objects.requireNonNullElse(backup.getStatus(), RedisClusterBackupStatus.EMPTY);
        if (backup.isMarkedForDeletion() || (backup.getSpec().schedule() == null && hasEnded(before))) {
            return UpdateControl.noUpdate();
        }
        RedisClusterBackupStatus after;
        try {
            after = observe(backup, before, context.getClient());
        } catch (ActionRequiredException | KubernetesClientException | IllegalArgumentException e) {
            after = report(backup, before).of(null, TransferStatus.pending(ApiErrors.cause(e)));
        }
        if (!after.equals(before)) {
            RedisClusterBackup changed =
                    context.getClient().getKubernetesSerialization().clone(backup);
            changed.setStatus(after);
            context.resourceOperations().updatePrimaryStatus(changed);
        }
        return UpdateControl.<RedisClusterBackup>noUpdate()
                .rescheduleAfter(after.job() == null || hasEnded(after) ? BETWEEN_RUNS : WHILE_RUNNING);
    }

    private RedisClusterBackupStatus observe(
            RedisClusterBackup backup, RedisClusterBackupStatus before, KubernetesClient client) {
        List<Job> runs = client
                .batch()
                .v1()
                .jobs()
                .inNamespace(backup.getMetadata().getNamespace())
                .withLabel(TransferJobs.BACKUP_LABEL, backup.getMetadata().getUid())
                .list()
                .getItems()
                .stream()
                .sorted(Comparator.comparing(job -> job.getMetadata().getCreationTimestamp()))
                .toList();
        if (backup.getSpec().schedule() != null) {
            keepSchedule(backup, client);
        } else if (runs.isEmpty()) {
            runs = List.of(
                    client.resource(jobsFor(backup, client).backup(backup)).create());
        }
        if (runs.isEmpty()) {
            return report(backup, before).of(null, TransferStatus.pending("Waiting for the first run"));
        }
        if (hasEnded(before) && runs.getLast().getMetadata().getName().equals(before.job())) {
            return report(backup, before).of(runs.getLast(), before.run());
        }
        // Every run is read, because an earlier one may have completed since the last reconciliation.
        RedisClusterBackupStatus status = before;
        for (Job job : runs) {
            status = report(backup, status).of(job, new TransferJobReader(client, job).status());
        }
        return report(backup, before).withLastBackupOf(status).of(runs.getLast(), status.run());
    }

    /**
     * Keeps the CronJob up to date. It is deleted while the cluster cannot be backed up, so that backups of a
     * half-restored cluster never displace good ones.
     */
    private void keepSchedule(RedisClusterBackup backup, KubernetesClient client) {
        var resource = client.batch()
                .v1()
                .cronjobs()
                .inNamespace(backup.getMetadata().getNamespace())
                .withName(TransferJobs.backupName(backup));
        CronJob actual = resource.get();
        if (actual != null && !actual.hasOwnerReferenceFor(backup)) {
            throw new ActionRequiredException(
                    "NameInUse", "CronJob " + actual.getMetadata().getName() + " belongs to something else");
        }
        try {
            CronJob wanted = jobsFor(backup, client).schedule(backup);
            if (actual == null || !TransferJobs.haveSameRevision(actual, wanted)) {
                client.resource(wanted)
                        .fieldManager(ResourceNames.MANAGER)
                        .forceConflicts()
                        .serverSideApply();
            }
        } catch (ActionRequiredException refusal) {
            if (actual != null) {
                resource.delete();
            }
            throw refusal;
        }
    }

    private TransferJobs jobsFor(RedisClusterBackup backup, KubernetesClient client) {
        String name = backup.getSpec().cluster();
        RedisCluster cluster = client.resources(RedisCluster.class)
                .inNamespace(backup.getMetadata().getNamespace())
                .withName(name)
                .get();
        if (cluster == null) {
            throw new ActionRequiredException("NoCluster", "There is no RedisCluster " + name + " in this namespace");
        }
        RedisClusterStatus status = Objects.requireNonNullElse(cluster.getStatus(), RedisClusterStatus.EMPTY);
        TransferStatus bootstrap = status.bootstrap();
        if (!status.formed()
                || (cluster.getSpec().bootstrap() != null && bootstrap != null && !bootstrap.completed())) {
            throw new ActionRequiredException(
                    "ClusterNotReady", "Waiting for RedisCluster " + name + " to be formed and filled");
        }
        return new TransferJobs(cluster, image);
    }

    private BackupReport report(RedisClusterBackup backup, RedisClusterBackupStatus previous) {
        return new BackupReport(previous, backup.getMetadata().getGeneration(), clock.instant());
    }

    private static boolean hasEnded(RedisClusterBackupStatus status) {
        return status.run().completed() || status.run().failed();
    }
}
