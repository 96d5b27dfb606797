package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record FinalBackup(
        @JsonPropertyDescription("Where the backup goes, as in a RedisClusterBackup.") @Required
        BackupStorage storage,

        @JsonPropertyDescription("Merged over the pod of the Job.") @Nullable
        JobTemplate podTemplate) {}
