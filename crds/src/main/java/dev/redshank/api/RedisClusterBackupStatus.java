package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record RedisClusterBackupStatus(
        @JsonPropertyDescription("The generation of the spec that this status describes.")
        long observedGeneration,

        @JsonPropertyDescription("Complete: the latest run made a whole backup. Failed: it did not.")
        List<Condition> conditions,

        @JsonPropertyDescription("The Job of the latest run.") @Nullable
        String job,

        @JsonPropertyDescription("The latest run.") TransferStatus run,

        @JsonPropertyDescription("The name of the last complete backup.") @Nullable
        String lastBackup,

        @JsonPropertyDescription("When that backup was finished.") @Nullable
        String lastBackupTime,

        @JsonPropertyDescription("The newest 50 whole backups that were in the storage then, newest first.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<Stored> backups) {
    public static final RedisClusterBackupStatus EMPTY =
            new RedisClusterBackupStatus(0, List.of(), null, TransferStatus.pending(""), null, null, List.of());

    public RedisClusterBackupStatus {
        conditions = Objects.requireNonNullElse(conditions, List.of());
        backups = Objects.requireNonNullElse(backups, List.of());
    }

    public boolean hasEnded() {
        return run.completed() || run.failed();
    }

    public record Stored(
            @JsonPropertyDescription("Its name, for spec.bootstrap.backup.name.")
            String name,

            @JsonPropertyDescription("When it began.") String time,

            @JsonPropertyDescription("How many keys it holds.")
            long keys,

            @JsonPropertyDescription("Its size.") long bytes,

            @JsonPropertyDescription("The uid of the RedisCluster that it is of, or empty if it does not say.")
            String owner) {}
}
