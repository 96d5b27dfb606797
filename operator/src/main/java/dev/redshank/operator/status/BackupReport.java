package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobStatus;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds the status of a RedisClusterBackup. It equals the previous one unless something has changed. */
public record BackupReport(RedisClusterBackupStatus previous, long generation, Instant now) {
    /** The status for this run. A run that has not completed leaves the last complete backup, and the list, as they were. */
    public RedisClusterBackupStatus of(
            @Nullable Job job, TransferStatus run, List<RedisClusterBackupStatus.Stored> listed) {
        boolean isNew = run.completed() && job != null && !Objects.equals(run.backup(), previous.lastBackup());
        String ended = Optional.ofNullable(job)
                .map(Job::getStatus)
                .map(JobStatus::getCompletionTime)
                .orElse(now.truncatedTo(ChronoUnit.SECONDS).toString());
        return new RedisClusterBackupStatus(
                generation,
                List.of(condition("Complete", run.completed(), run), condition("Failed", run.failed(), run)),
                job == null ? null : job.getMetadata().getName(),
                run,
                isNew ? run.backup() : previous.lastBackup(),
                isNew ? ended : previous.lastBackupTime(),
                isNew ? listed : previous.backups());
    }

    /** The status while there is no Job to look at. The result of the last run stays. */
    public RedisClusterBackupStatus betweenRuns() {
        if (!previous.hasEnded()) {
            return of(null, TransferStatus.pending("Waiting for the next run"), List.of());
        }
        RedisClusterBackupStatus same = of(null, previous.run(), List.of());
        return new RedisClusterBackupStatus(
                generation,
                same.conditions(),
                previous.job(),
                same.run(),
                same.lastBackup(),
                same.lastBackupTime(),
                same.backups());
    }

    private Condition condition(String type, boolean holds, TransferStatus run) {
        return new Conditions(previous.conditions(), generation, now)
                .of(type, holds, run.phase(), run.completed() || run.failed() ? run.message() : "");
    }
}
