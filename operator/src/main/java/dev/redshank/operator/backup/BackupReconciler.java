package dev.redshank.operator.backup;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.Events;
import dev.redshank.operator.kube.TransferJobReader;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.BackupReport;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.TransferReport;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.MaxReconciliationInterval;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs a backup as a Job, or a schedule as a CronJob, and reports on the latest run. */
@ControllerConfiguration(
        name = ResourceNames.MANAGER + "-backups",
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 1, timeUnit = TimeUnit.MINUTES))
public final class BackupReconciler implements Reconciler<RedisClusterBackup> {
    private static final Duration WHILE_RUNNING = Duration.ofSeconds(2);
    private static final Duration BETWEEN_RUNS = Duration.ofSeconds(10);

    /** A scheduled run that has not started after this long fails, so that it does not hold up the later ones. */
    private static final Duration START_DEADLINE = Duration.ofMinutes(15);

    private final PodDefaults defaults;
    private final InstantSource clock;
    private volatile Supplier<Stream<RedisClusterBackup>> backups = Stream::empty;

    public BackupReconciler(PodDefaults defaults, InstantSource clock) {
        this.defaults = defaults;
        this.clock = clock;
    }

    /** Every RedisClusterBackup that is watched. Any thread may call this. */
    public List<RedisClusterBackup> backups() {
        return backups.get().toList();
    }

    @Override
    public List<EventSource<?, RedisClusterBackup>> prepareEventSources(
            EventSourceContext<RedisClusterBackup> context) {
        backups = () -> context.getPrimaryCache().list();
        return List.of();
    }

    @Override
    public UpdateControl<RedisClusterBackup> reconcile(RedisClusterBackup backup, Context<RedisClusterBackup> context) {
        RedisClusterBackupStatus before =
                Objects.requireNonNullElse(backup.getStatus(), RedisClusterBackupStatus.EMPTY);
        if (backup.isMarkedForDeletion() || (backup.getSpec().schedule() == null && before.hasEnded())) {
            return UpdateControl.noUpdate();
        }
        RedisClusterBackupStatus after;
        try {
            after = observe(backup, before, context.getClient());
        } catch (ActionRequiredException | KubernetesClientException | IllegalArgumentException e) {
            after = report(backup, before).of(null, TransferStatus.pending(ApiErrors.cause(e)), List.of());
        }
        if (!after.equals(before)) {
            RedisClusterBackup changed =
                    context.getClient().getKubernetesSerialization().clone(backup);
            changed.setStatus(after);
            context.resourceOperations().updatePrimaryStatus(changed);
            if (after.hasEnded() && !(before.hasEnded() && Objects.equals(before.job(), after.job()))) {
                new Events(event -> context.getClient().resource(event).create(), clock)
                        .record(
                                backup,
                                new ClusterEvent(
                                        after.run().failed(),
                                        "Backup" + after.run().phase(),
                                        after.run().message()));
            }
        }
        if (after.hasEnded() && after.job() != null) {
            deleteIfStuck(backup, after.job(), context.getClient());
        }
        return UpdateControl.<RedisClusterBackup>noUpdate()
                .rescheduleAfter(after.job() == null || after.hasEnded() ? BETWEEN_RUNS : WHILE_RUNNING);
    }

    private RedisClusterBackupStatus observe(
            RedisClusterBackup backup, RedisClusterBackupStatus before, KubernetesClient client) {
        // The names of a schedule's Jobs sort by time.
        List<Job> runs = client
                .resources(Job.class)
                .inNamespace(backup.getMetadata().getNamespace())
                .withLabel(TransferJobs.BACKUP_LABEL, backup.getMetadata().getUid())
                .list()
                .getItems()
                .stream()
                .filter(job -> job.getMetadata().getName().compareTo(Objects.requireNonNullElse(before.job(), "")) >= 0)
                .sorted(Comparator.comparing(job -> job.getMetadata().getName()))
                .toList();
        if (backup.getSpec().schedule() != null) {
            ObjectMeta current =
                    keepSchedule(backup, client).getSpec().getJobTemplate().getMetadata();
            runs.stream()
                    .filter(job ->
                            !TransferJobs.haveSameRevision(job.getMetadata(), current) && isWaitingToStart(job, client))
                    .forEach(job -> client.resource(job).delete());
        } else if (runs.isEmpty()) {
            runs = List.of(
                    client.resource(jobsFor(backup, client).backup(backup)).create());
        }
        // Every new run is read, because an earlier one may have completed since the last reconciliation.
        RedisClusterBackupStatus status =
                runs.isEmpty() ? report(backup, before).betweenRuns() : before;
        for (Job job : runs) {
            TransferJobReader reader = new TransferJobReader(client, job);
            boolean known = before.hasEnded() && job.getMetadata().getName().equals(before.job());
            TransferStatus run = known ? before.run() : reader.status();
            if (!known && backup.getSpec().schedule() != null && isOverdue(job) && isWaitingToStart(job, client)) {
                run = run.with(
                        TransferStatus.FAILED,
                        "It did not start in " + START_DEADLINE.toMinutes() + " minutes. " + run.message());
            }
            status = report(backup, status).of(job, run, run.completed() && !known ? reader.backups() : List.of());
        }
        return status;
    }

    private boolean isOverdue(Job job) {
        return Instant.parse(job.getMetadata().getCreationTimestamp())
                .plus(START_DEADLINE)
                .isBefore(clock.instant());
    }

    private static boolean isWaitingToStart(Job job, KubernetesClient client) {
        return !TransferReport.hasEnded(job) && !new TransferJobReader(client, job).hasStarted();
    }

    /** Deletes a Job whose result is in the status, if it will not end by itself. */
    private static void deleteIfStuck(RedisClusterBackup backup, String name, KubernetesClient client) {
        Job job = client.resources(Job.class)
                .inNamespace(backup.getMetadata().getNamespace())
                .withName(name)
                .get();
        if (job != null
                && !TransferReport.hasEnded(job)
                && (isWaitingToStart(job, client)
                        || new TransferJobReader(client, job)
                                .pod()
                                .filter(TransferReport::outlivesTool)
                                .isPresent())) {
            client.resource(job).delete();
        }
    }

    /**
     * Keeps the CronJob up to date. It is deleted while the cluster cannot be backed up, so that backups of a
     * half-restored cluster never displace good ones.
     */
    private CronJob keepSchedule(RedisClusterBackup backup, KubernetesClient client) {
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
            if (actual == null || !TransferJobs.haveSameRevision(actual.getMetadata(), wanted.getMetadata())) {
                client.resource(wanted)
                        .fieldManager(ResourceNames.MANAGER)
                        .forceConflicts()
                        .serverSideApply();
            }
            return wanted;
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
        return new TransferJobs(cluster, defaults);
    }

    private BackupReport report(RedisClusterBackup backup, RedisClusterBackupStatus previous) {
        return new BackupReport(previous, backup.getMetadata().getGeneration(), clock.instant());
    }
}
