package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(value = "has(self.backup) != has(self.source)", message = "give either backup or source")
public record Bootstrap(
        @JsonPropertyDescription("Restore a backup, which may have had any number of shards.") @Nullable
        Backup backup,

        @JsonPropertyDescription("Follow a live Redis or Valkey until cutover is set.") @Nullable
        Source source,

        @JsonPropertyDescription("Merged over the pod of the Job.") @Nullable
        JobTemplate podTemplate) {

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Backup(
            @JsonPropertyDescription("Where the backups are, as in their RedisClusterBackup.") @Required
            BackupStorage storage,

            @JsonPropertyDescription("The backup, as in status.lastBackup. Defaults to the newest complete one.")
            @Size(max = 253)
            @Pattern("^[A-Za-z0-9][-A-Za-z0-9_.]*$")
            @Nullable
            String name) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Source(
            @JsonPropertyDescription(
                    "A standalone server, one node of a cluster, or each of the servers that clients shard over. Each is redis://host:port, or rediss:// for TLS.")
            @Required
            @Size(min = 1, max = 256)
            List<@Pattern("^rediss?://[-A-Za-z0-9_.:\\[\\]]{1,300}$") String> urls,

            @JsonPropertyDescription("A Secret with the key 'password', and optionally 'username'.")
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            @Nullable
            String secretName,

            @JsonPropertyDescription("For rediss: a Secret with ca.crt. Without it, the public CAs are trusted.")
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            @Nullable
            String caSecretName,

            @JsonPropertyDescription("For rediss: a Secret with the tls.crt and tls.key to show.")
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            @Nullable
            String certificateSecretName,

            @JsonPropertyDescription(
                    "For rediss: the name in the servers' certificates, if it is not the URL's host, or 'any'.")
            @Size(max = 253)
            @Pattern("^[-A-Za-z0-9_.:]+$")
            @Nullable
            String tlsName,

            @JsonPropertyDescription(
                    "Set it once the source's writers have stopped. The cluster then catches up, stops following and takes writes.")
            @Default("false")
            boolean cutover) {}
}
