package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(value = "has(self.volume) != has(self.s3)", message = "give either volume or s3")
public record BackupStorage(
        @JsonPropertyDescription("A folder on a volume.") @Nullable
        Volume volume,

        @JsonPropertyDescription("A prefix in S3, or in a server that speaks its protocol.") @Nullable
        S3 s3) {

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Volume(
            @JsonPropertyDescription("A PersistentVolumeClaim in this namespace.")
            @Required
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            String claimName,

            @JsonPropertyDescription("The folder, from the volume's root.")
            @Size(max = 253)
            @Pattern("^[A-Za-z0-9][-A-Za-z0-9_.]*(/[A-Za-z0-9][-A-Za-z0-9_.]*)*$")
            @Nullable
            String path) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record S3(
            @JsonPropertyDescription("The place, as s3://bucket/prefix.")
            @Required
            @Size(max = 512)
            @Pattern("^s3://[-A-Za-z0-9_.]+(/[-A-Za-z0-9_.=/]*)?$")
            String url,

            @JsonPropertyDescription("The server, if it is not Amazon's: https://host:port.")
            @Size(max = 512)
            @Pattern("^https?://[-A-Za-z0-9_.:/\\[\\]]+$")
            @Nullable
            String endpoint,

            @JsonPropertyDescription("The region. With an endpoint it defaults to us-east-1.")
            @Size(max = 64)
            @Pattern("^[-A-Za-z0-9_]+$")
            @Nullable
            String region,

            @JsonPropertyDescription(
                    "A Secret with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and optionally AWS_SESSION_TOKEN."
                            + " Without it, the Job uses its workload identity.")
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            @Nullable
            String secretName,

            @JsonPropertyDescription("A Secret with the ca.crt of the server. Without it, the public CAs are trusted.")
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            @Nullable
            String caSecretName) {}
}
