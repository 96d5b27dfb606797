package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "self.ephemeral == oldSelf.ephemeral",
        message = "ephemeral cannot be changed: restore it, or create a new cluster")
@ValidationRule(
        value = "!self.ephemeral || !has(self.storageClassName)",
        message = "remove storageClassName or ephemeral: ephemeral storage has no class")
public record Storage(
        @JsonPropertyDescription(
                "Use an emptyDir, which is lost with its pod, instead of a persistent volume. Fixed once the cluster exists.")
        @Default("false")
        boolean ephemeral,

        @JsonPropertyDescription(
                "The size of each node's volume. Allow twice the data, for a snapshot and its successor."
                        + " It can grow if the StorageClass allows that, and cannot shrink.")
        @Default(DEFAULT_SIZE)
        @ValidationRule(value = Resources.POSITIVE_QUANTITY, message = "give a positive quantity, such as 8Gi")
        Quantity size,

        @JsonPropertyDescription(
                "The StorageClass of the volumes. Defaults to the default class. Fixed once the cluster has formed.")
        @Size(max = 253)
        @ValidationRule(
                value = "self.matches('^([a-z0-9]([-a-z0-9.]*[a-z0-9])?)?$')",
                message = "give the name of a StorageClass, as 'kubectl get storageclass' lists it")
        @Nullable
        String storageClassName,

        @JsonPropertyDescription("What becomes of volumes that are no longer used.") @Default("{}")
        Retention retention) {

    static final String DEFAULT_SIZE = "8Gi";

    public Storage {
        retention = Objects.requireNonNullElse(retention, new Retention(Fate.Delete, Fate.Delete));
    }

    public enum Fate {
        Delete,
        Retain
    }

    public record Retention(
            @JsonPropertyDescription(
                    "Delete or Retain the volumes and the password when this resource is deleted. A new resource of the same name starts from retained ones.")
            @Default("Delete")
            Fate whenDeleted,

            @JsonPropertyDescription(
                    "Delete or Retain the volumes of pods that scaling removes. A retained one is deleted when its pod is needed again.")
            @Default("Delete")
            Fate whenScaled) {}
}
