package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the status of a RedisClusterBackup. It equals the previous one unless something has changed. */
public record BackupReport(RedisClusterBackupStatus previous, long generation, Instant now) {
    /** The status for this run. A run that failed leaves the last complete backup in the status. */
    public RedisClusterBackupStatus of(@Nullable Job job, TransferStatus run) {
        String name = job == null ? null : job.getMetadata().getName();
        boolean made = run.completed() && job != null;
        return new RedisClusterBackupStatus(
                generation,
                List.of(condition("Complete", run.completed(), run), condition("Failed", run.failed(), run)),
                name,
                run,
                made ? run.backup() : previous.lastBackup(),
                job != null && made ? job.getStatus().getCompletionTime() : previous.lastBackupTime());
    }

    public BackupReport withLastBackupOf(RedisClusterBackupStatus other) {
        return new BackupReport(
                new RedisClusterBackupStatus(
                        generation,
                        previous.conditions(),
                        previous.job(),
                        previous.run(),
                        other.lastBackup(),
                        other.lastBackupTime()),
                generation,
                now);
    }

    private Condition condition(String type, boolean holds, TransferStatus run) {
        return new Conditions(previous.conditions(), generation, now)
                .of(type, holds, run.phase(), run.completed() || run.failed() ? run.message() : "");
    }
}
