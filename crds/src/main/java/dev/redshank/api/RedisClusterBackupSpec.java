package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "has(oldSelf.schedule) ? has(self.schedule) : self == oldSelf",
        message =
                "a single backup cannot be changed, and a schedule cannot become one: create another RedisClusterBackup")
public record RedisClusterBackupSpec(
        @JsonPropertyDescription("The RedisCluster, in this namespace.")
        @Required
        @Size(max = 40)
        @Pattern(NetworkSpec.DNS_NAME)
        String cluster,

        @JsonPropertyDescription("Where backups go, each in a folder named after its time.") @Required
        BackupStorage storage,

        @JsonPropertyDescription(
                "When to take backups, as in a CronJob and in UTC: '0 2 * * *'. Without it, one is taken now.")
        @Size(min = 1, max = 128)
        @Nullable
        String schedule,

        @JsonPropertyDescription(
                "After each complete backup, delete all but this many of the newest that this cluster has made in that place. Without it, all are kept.")
        @Min(1)
        @Max(100_000)
        @Nullable
        Integer keep,

        @JsonPropertyDescription("How long one run may take before it fails. Unset, a day.")
        @Min(60)
        @Max(2_592_000)
        @Nullable
        Integer deadlineSeconds,

        @JsonPropertyDescription("Merged over the pod of the Job.") @Nullable
        JobTemplate podTemplate) {}
